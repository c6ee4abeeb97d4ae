"""A new problem needs its own module and an entry in the registry, and nothing else."""

from pathlib import Path

import pytest

import qapbench
from qapbench.registry import PROBLEMS
from tests.runner.plans import lines
from tests.toy_problem import Partition

TOY = "instances=split:4", "solver=alternate", "output=out"


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(PROBLEMS, Partition.name, Partition())


def test_it_runs_resumes_and_reports(said):
    sweep = "-m", "solver=guess,alternate", "instances=[split:4,split:5]", "output=out"
    assert "Mean gap" in said(*sweep, "repeats=2")
    first = lines("out")
    said(*sweep, "repeats=3")
    assert (len(first), len(lines("out"))) == (8, 12)
    assert all(record in lines("out") for record in first)
    assert "The heaps of (1, 2, 3, 4, 5) differ by" in said("task=report", "output=out")
    runs = qapbench.read_runs("out")
    assert set(runs["cost"][runs["solver"] == "alternate"]) == {4 - 3 + 2 - 1, 5 - 4 + 3 - 2 + 1}


def test_its_key_works_in_all_three_places_and_is_remembered(said):
    Path("cubes.yaml").write_text("power: 3")
    said(*TOY, "power=2")
    said(*TOY, "+experiment=cubes.yaml")
    qapbench.run(instances="split:4", solver="alternate", power=4, output="out")
    said(*TOY, "instances=split:2")
    text = said("task=report", "output=out")
    for power in 2, 3, 4:
        a, b, c, d = values = tuple(value**power for value in range(1, 5))
        assert f"The heaps of {values} differ by {d - c + b - a}." in text


def test_an_edited_record_is_caught_by_its_own_check(said):
    said(*TOY)
    (file,) = Path("out/runs").glob("*.jsonl")
    file.write_text(file.read_text().replace("+-+-", "+--+"))
    assert "the heaps differ by another amount" in said("task=report", "output=out")


def test_it_shares_a_folder_with_another_problem(said):
    said(*TOY)
    said("instances=tai12a", "solver=tabu", "stop.iterations=5", "output=out")
    said("task=report", "output=out")
    assert "tai12a" in Path("out/summary.csv").read_text()
    assert "split4" in Path("out/partition_summary.csv").read_text()


def test_its_names_are_listed_and_kept_from_other_problems(said):
    assert "guess The best of some random splits. tries=3" in said("task=list")
    assert "power does not apply to tai12a" in said("instances=tai12a", "power=2", status=2)
    assert "guess solves partition instances" in said("instances=tai12a", "solver=guess", status=2)
    assert "metric is ignored" in said(*TOY, "metric=euclidean")
