"""A command claims only what it has checked, and names what it ignores."""

import json
from pathlib import Path

import pytest

from qapbench import read_runs
from qapbench.cli import main

QUICK = ("solver=tabu", "stop.iterations=200", "output=out")


def edit(**changes):
    (file,) = Path("out/runs").glob("*.jsonl")
    record = json.loads(file.read_text()) | changes
    if "cost" in changes:
        record["trace"] = [[1, 0.001, changes["cost"]]]
    file.write_text(json.dumps(record) + "\n")


@pytest.mark.parametrize("again", [("task=report", "output=out"), ("instances=tai12a", *QUICK)])
def test_an_edited_cost_is_no_new_best(command, again):
    command("instances=tai12a", *QUICK)
    edit(cost=500)
    reply = command(*again)
    assert [record["status"] for record in reply.records] == ["failed"]
    assert "is wrong: the solution costs" in reply.err
    assert "verified" not in reply.err


@pytest.mark.parametrize("removed", [False, True])
@pytest.mark.parametrize(
    "changes",
    [
        {"cost": 1},
        {"solution": "1 x"},
        {"solution": "1 1"},
        {"trace": [[1, 0.1, 3]]},
        {"details": {"lower_bound": "high"}},
        {"details": {"lower_bound": 10**6}},
        {"details": {"assignment": 5}},
        {"best_known": 10**6},
    ],
    ids=str,
)
def test_no_edit_gives_a_false_claim_or_a_traceback(command, monkeypatch, capsys, changes, removed):
    Path("plant.dat").write_text("3  0 9 1 9 0 5 1 5 0  0 2 7 2 0 3 7 3 0")
    command("instances=plant.dat", *QUICK)
    edit(**changes)
    if removed:
        Path("plant.dat").unlink()
    (record,) = (reply := command("task=report", "output=out")).records
    assert bool(reply.report["instances"]) != removed
    if record["status"] == "ok" and not removed:
        assert (record["cost"], record["best_known"], record["details"]) == (
            80,
            None,
            {"lower_bound": 80},
        )
    else:
        assert record["status"] == "failed" or "best_known" in changes


@pytest.mark.parametrize(
    ("words", "ignored"),
    [
        ("hydra.run.dir=elsewhere", "hydra.run.dir"),
        ("hydra/sweeper=basic", "hydra/sweeper"),
        ("hydra.launcher.n_jobs=2", "hydra.launcher.n_jobs"),
        ("task=list", "stop.iterations"),
    ],
)
def test_an_ignored_key_is_named(command, words, ignored):
    reply = command("instances=tai12a", *QUICK, words)
    assert (reply.status, f"{ignored} is ignored" in reply.err) == (0, True)


def test_a_label_and_a_growing_budget_reach_the_report(folder, experiment, capsys):
    study = """
        instances: [tai12a, tai15a]
        stop: {iterations: 10*n}
        solvers: [{name: bls, label: %s}, tabu]
    """
    options = "report_options.nonsense=1", "report_options.control=Breakout"
    assert (
        main([experiment(study % "BLS")]) == main([experiment(study % "Breakout"), *options]) == 0
    )
    printed = capsys.readouterr()
    assert "report_options.nonsense is ignored" in printed.err
    assert "runs planned: 4, already stored: 4" in printed.err
    assert "Breakout against each other solver" in printed.out
    assert "Results by instance (stop.iterations=10*n)" in printed.out
    runs = read_runs("results/study")
    assert runs["iterations"].tolist() == [120, 120, 150, 150]
    assert runs["label"].fillna("").tolist() == ["Breakout", ""] * 2


@pytest.mark.parametrize(("signature", "warns"), [("label=None", False), ("**parameters", True)])
def test_a_plugin_that_takes_label_still_gets_it(command, signature, warns):
    Path("mine.py").write_text(f"def search(instance, {signature}): return range(instance.n)")
    reply = command("solver.function=mine.py:search", "solver.label=A", "instances=tai12a")
    assert reply.records[0]["parameters"] == {"label": "A"}
    assert ("passed to it as well" in reply.err, "label" in reply.records[0]) == (warns, warns)


def test_the_current_revision_of_a_plugin_is_that_of_the_last_command(command):
    for code in "range(instance.n)", "range(instance.n)[::-1]", "range(instance.n)":
        Path("mine.py").write_text(f"def search(instance): return {code}")
        (last,) = command(
            "solver.function=mine.py:search", "instances=tai12a", "output=out"
        ).records
    reply = command("task=report", "output=out")
    assert (len(reply.records), reply.report["revisions"]) == (2, {"search": [last["revision"]]})


def test_a_subset_says_that_it_replaced_the_full_report(command, experiment):
    study = experiment("{instances: [tai12a], repeats: 3, solver: tabu, stop: {iterations: 9}}")
    assert not command(study).report["notes"]
    Path("results/study/report.html").touch()
    (note,) = command(study, "repeats=1").report["notes"]
    assert "covers 1 of the 3 runs" in note
    assert len(command(*note.partition(": qapbench ")[2].split()).records) == 3


@pytest.mark.parametrize(
    ("limit", "expected"),
    [("n", 12), ("2.5*n", 30), ("0.1*n^2", 15), ("2*n**2", 288), ("n^3", None)],
)
def test_a_budget_may_grow_with_n(command, limit, expected):
    reply = command("solver=tabu", "instances=tai12a", f"stop.iterations={limit}")
    if expected is None:
        assert "a number times n or n^2" in reply.err
    else:
        assert reply.records[0]["iterations"] == expected


def test_a_built_in_revision_is_superseded_only_where_it_was_run_again(command):
    def current():
        return command("task=report", "output=out").report["revisions"]["tabu"]

    keys = "solver=tabu", "stop.iterations=5", "output=out"
    (plain,), (twinned,) = (command(*keys, f"instances={n}").records for n in ("nug12", "esc16a"))
    assert current() == [plain["revision"], twinned["revision"]]
    older = twinned | {"id": "older", "revision": "0", "trace": []}
    Path("out/runs/older.jsonl").write_text(json.dumps(older) + "\n")
    assert current() == [plain["revision"], twinned["revision"]]


def test_a_launchers_jobs_tell_their_instances_apart_as_the_whole_sweep_does(command):
    Path("f.csv").write_text("from,to,trips\nA,B,3")
    Path("d.csv").write_text("bay,x,y\nN,0,0\nS,3,4")
    sweep = "-m", "instances=f.csv+d.csv", "metric=manhattan,euclidean", "stop.iterations=5"
    reply = command(*sweep, "hydra/launcher=joblib", "jobs=1")
    assert (reply.status, [record["cost"] for record in reply.records]) == (0, [21, 15])
