"""Verdicts are checked on real records whose successes are made up."""

from functools import cache
from itertools import product

import pytest

from qapbench.papers import yamassaki
from qapbench.report.document import Study, Text
from qapbench.report.runs import runs_frame
from tests.pallet.test_report import pallet_record
from tests.report.records import publish

HER_RULES = {"t": 5, "initial": "random", "repair": False}


@cache
def template(spec):
    return pallet_record(spec, "dowsland", boxes="optimum")


def runs(spec, count, solved, **parameters):
    base = template(spec)
    common = base | {"parameters": base["parameters"] | parameters}
    return [
        common | {"repeat": at, "columns": base["columns"] | {"solved": at < solved}}
        for at in range(count)
    ]


def verdicts(report, records):
    blocks = report(Study(runs_frame(records)))
    return "\n".join(block.text for block in blocks if isinstance(block, Text))


@pytest.mark.parametrize(
    ("solved", "expected"), [(100, "47% is consistent"), (47, "47% does not reproduce")]
)
def test_repair_is_judged_by_the_ratio_of_runs(solved, expected):
    records = runs("E21", 400, 47, repair=False) + runs("E21", 400, solved, repair=True)
    text = verdicts(yamassaki.repair, records)
    assert f"the runs to a solution to {4700 // solved}%" in text
    assert expected in text


@pytest.mark.parametrize(("solved", "expected"), [(9, "is consistent"), (5, "does not reproduce")])
def test_dowsland_s_share_is_judged(solved, expected):
    records = [run for name in ("E20", "E21") for run in runs(name, 10, solved, **HER_RULES)]
    assert f"Her 91% {expected}" in verdicts(yamassaki.random, records)


def test_a_lone_problem_has_its_share_and_a_tie_no_winner(tmp_path):
    records = [run for p in (10, 50) for run in runs("E20", 4, 3, p=p, **HER_RULES)]
    text = publish(records, tmp_path, title="", report="yamassaki.random")
    assert "75.0" in text
    assert "p = 10%, 50% tie" in text


def test_only_the_paper_s_problems_are_solved_as_in_the_paper():
    assert "solved, as in the paper" in verdicts(yamassaki.repair, runs("E20", 1, 1))
    assert "were solved." in verdicts(yamassaki.repair, runs("9x8:3x2", 1, 1))


@pytest.mark.parametrize(
    ("short", "long", "expected"),
    [(18, 5, "reproduces"), (5, 18, "does not reproduce"), (10, 9, "is not confirmed")],
)
def test_the_choice_of_t_is_judged(short, long, expected):
    records = runs("E20", 20, short, t=3, repair=False) + runs("E20", 20, long, t=15, repair=False)
    assert f"t = 3 or 5 {expected}" in verdicts(yamassaki.tp_grid, records)


@pytest.mark.parametrize("report", ["repair", "random", "tp_grid"])
def test_any_subset_of_the_runs_is_reported(report, tmp_path):
    def text(records):
        return publish(records, tmp_path, title="", report=f"yamassaki.{report}")

    assert "No run" in text([])
    assert "1 runs do not follow" in text([pallet_record("E16")])
    rules = HER_RULES | {"initial": "random" if report == "random" else "postprocessed"}
    for spec, solved in product(["E33", "9x8:3x2"], [0, 1]):
        assert "do not follow" not in verdicts(
            getattr(yamassaki, report), runs(spec, 1, solved, **rules)
        )
    text(runs("E22", 1, 1, **rules) + runs("E33", 1, 0, **rules))
    assert (tmp_path / "layouts.png").exists()
