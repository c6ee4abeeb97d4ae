"""The general report shows only what its runs support."""

import pytest

from qapbench.report.document import Figure, Study, Table, Text
from qapbench.report.general import general_report
from qapbench.report.runs import runs_frame
from tests.report.records import record, sweep

TWO = [("tabu", {}), ("fant", {})]


def report_of(records):
    blocks = list(general_report(Study(runs_frame(records))))
    tables = {block.name: block.data for block in blocks if isinstance(block, Table)}
    figures = {block.name: block.caption for block in blocks if isinstance(block, Figure)}
    return tables, figures, " ".join(block.text for block in blocks if isinstance(block, Text))


def test_an_unfinished_study_is_ranked_on_its_complete_instances():
    tables, _, text = report_of([*sweep(["a", "b"], TWO), record("c", "tabu", 9999)])
    assert tables["ranks"]["instances"].tolist() == [2, 2]
    assert tables["ecdf"]["gap_percent"].max() < 5
    assert "these tests need at least 6" in text


def test_solvers_on_different_instances_are_not_compared():
    tables, figures, text = report_of(sweep(["a"], TWO[:1]) + sweep(["b"], TWO[1:]))
    assert {"ranks", "ecdf", "performance_profile"}.isdisjoint(tables | figures)
    assert "No ranks" in text


def test_a_budget_that_follows_the_instance_is_ranked_but_never_pooled():
    records = [
        record(f"nug{size}", solver, 6124 + size * factor, stop={"seconds": size})
        for size in range(1, 7)
        for solver, factor in (("tabu", 1), ("fant", 2))
        for _ in range(3)
    ]
    tables, _, text = report_of(records)
    assert tables["ranks"]["variant"].tolist() == ["tabu", "fant"]
    assert "differ at the 5% level: 1 of 1" in text
    assert {"families", "ecdf"}.isdisjoint(tables)


def test_the_target_is_eased_until_runs_reach_it():
    tables, figures, _ = report_of(
        [record(cost=cost, best_known=1000) for cost in (1004, 1009, 1030)]
    )
    assert "within 0.5% of the best-known cost" in figures["time_to_target"]
    assert tables["time_to_target"][["target", "reached"]].to_numpy().tolist() == [[1005, 1]]


def test_large_costs_stay_exact_beside_a_float_instance():
    large = [record("a", cost=2**60 + at, best_known=None) for at in (1, 2, 3)]
    tables, _, text = report_of([*large, record("b", cost=0.25, best_known=None)])
    assert tables["summary"][["best", "hits"]].to_numpy().tolist() == [[2**60 + 1, 1], [0.25, 1]]
    assert tables["summary"]["deviation"][0] == 1
    assert f"has cost {2**60 + 1}." in text


def test_a_lone_answer_is_not_shown_as_a_hit():
    summary = next(general_report(Study(runs_frame([record("plant", best_known=None)]))))
    assert {"hits", "gap %"}.isdisjoint(title for pair in summary.shown for title in pair)


@pytest.mark.parametrize(
    ("bound", "shown"),
    [
        (1557.79953534, "1557.79"),
        (-0.12345611, "-0.123457"),
        (12345678.9, "12345678"),
        (500, "500"),
    ],
)
def test_a_lower_bound_is_short_and_rounded_down(bound, shown):
    *_, text = report_of([record("plant", cost=10**8, details={"lower_bound": bound})])
    assert f"the lower bound is {shown}. " in text
