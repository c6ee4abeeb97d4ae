from pathlib import Path

import numpy as np
import pytest
import yaml

from qapbench import load, solve
from qapbench.core.errors import InputError
from qapbench.papers import read_published, resendo
from qapbench.papers.resendo import parallel_time
from qapbench.report.document import Study, Table, Text
from qapbench.report.runs import runs_frame
from tests.report.records import publish, record

EXPERIMENTS = Path(__file__).parents[2] / "experiments"


@pytest.fixture(autouse=True)
def _short_timings(monkeypatch):
    monkeypatch.setattr(parallel_time, "_SECONDS_A_TIMING", 1e-6)


def run(name, **changes):
    instance = load(name)
    result = solve(instance, "head")
    facts = {"n": instance.n, "best_known": instance.best_known, "iterations": result.iterations}
    facts["solution"] = " ".join(map(str, result.permutation + 1))
    facts["parameters"] = {"order": "index", "workers": 1}
    return record(name, "head", result.cost, **facts) | changes


def outcome(report, records, **options):
    blocks = list(report(Study(runs_frame(records), options)))
    (verdict,) = (block.text for block in blocks if isinstance(block, Text) and block.headline)
    return verdict, {block.name: block for block in blocks if isinstance(block, Table)}


@pytest.mark.parametrize("table", [5, 6, 7])
def test_an_experiment_has_the_instances_of_its_table(table):
    paper = read_published("resendo_tables_5_6_7")
    experiment = yaml.safe_load((EXPERIMENTS / f"resendo_table{table}.yaml").read_text())
    assert experiment["instances"] == paper.loc[paper["table"] == table, "instance"].tolist()


def test_each_match_is_marked_and_each_miss_is_named():
    records = [run("nug15", cost=1160), run("nug12"), run("had12")]
    verdict, tables = outcome(resendo.table5, records)
    assert "1 of 2 costs match" in verdict
    assert "nug15 gives 1160 where it prints 1152" in verdict
    assert tables["table5"].shown["cost", "match"].fillna("").tolist() == ["yes", "no", ""]


@pytest.mark.parametrize(
    "change", [{"iterations": 5}, {"relabel": True}, {"parameters": {"order": "flow"}}]
)
def test_a_run_off_the_protocol_gets_no_verdict(change):
    assert outcome(resendo.table7, [run("nug12", **change)])[0].startswith("No verdict")


@pytest.mark.parametrize("report", resendo.__all__)
def test_other_solvers_and_users_files_get_no_verdict(report):
    for records in ([], [record()], [run("nug12", instance="plant", best_known=None)]):
        assert outcome(getattr(resendo, report), records)[0].startswith("No verdict")


def test_the_schedule_gives_each_row_to_the_first_free_worker():
    assert [parallel_time.scheduled([3, 1, 1, 2], count) for count in (1, 2, 9)] == [7, 4, 3]
    assert parallel_time.scheduled([1] * 40, 12) == parallel_time.scheduled([1] * 40, 10) == 4


def test_table_6_measures_only_what_there_are_cores_for(monkeypatch):
    monkeypatch.setattr(parallel_time, "cpu_count", lambda: 3)
    table = outcome(resendo.table6, [run("tai40a")])[1]["table6_tai40a"].data.set_index("workers")
    assert table["measured_seconds"].dropna().index.tolist() == [1, 2, 3]
    assert (table["scheduled_speedup"] <= table.index + 1e-9).all()
    assert table["paper_seconds"][20] == 65.85


def test_the_regression_is_that_of_the_random_points():
    verdict, tables = outcome(resendo.inversions, [run("rou12"), run("bur26a")], samples=60)
    points = tables["points"].data.query("kind == 'random'")
    (fit,) = tables["regression"].data.to_dict("records")
    assert len(points) == 60
    line = np.polyfit(points["inversions"], points["cost"], 1)
    assert [fit["slope"], fit["intercept"]] == pytest.approx(line)
    assert "on 1 of 1 instances" in verdict
    with pytest.raises(InputError, match="samples must be an integer from 3"):
        outcome(resendo.inversions, [], samples=1)


@pytest.mark.parametrize(("report", "figure"), [("table6", "speedup_nug12"), ("inversions",) * 2])
def test_the_figures_are_drawn(report, figure, tmp_path):
    options = {"samples": 10}
    publish([run("nug12")], tmp_path, title="", report=f"resendo.{report}", options=options)
    assert (tmp_path / f"{figure}.png").read_bytes().startswith(b"\x89PNG")
