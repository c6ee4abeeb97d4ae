from collections import Counter
from pathlib import Path

from qapbench.papers import drezner
from tests.runner.plans import answers, lines

QUICK = ("instances=[tai12a]", "stop.iterations=5")
STUDY = """
title: My study
instances: [tai12a]
repeats: 3
stop: {iterations: 5}
solvers: [{name: concentric, grid: {k: [1, 2]}}]
report: drezner.table1
report_options: {largest: 10}
"""


def test_no_arguments_print_the_help(command):
    reply = command()
    assert reply.status == 0
    assert "+experiment=drezner_table1" in reply.out


def test_the_list_has_solvers_experiments_and_instances(command, experiment):
    experiment(STUDY)
    experiment("nonsense: 1", name="broken")
    text = command("task=list").out
    for part in ("concentric", "k=1", "dowsland", "drezner_table1", "My study", "tai256c", "E34"):
        assert part in text
    assert "unknown experiment key 'nonsense'" in text


def test_a_run_writes_in_its_own_folder_alone(command, folder):
    reply = command("solver=tabu", *QUICK)
    assert (reply.status, reply.out) == (0, "the report\n")
    assert [path.name for path in (*folder.iterdir(), *folder.glob("*/*"))] == ["results", "tabu"]
    assert reply.report["machine"]["vector_path"]


def test_a_command_reports_its_own_plan_and_task_report_the_whole_folder(command, experiment):
    study = experiment(STUDY)
    assert len(command(study).records) == 6
    fewer = command(study, "repeats=1")
    assert len(fewer.records) == 2
    assert "The full protocol has 3 repeats" in fewer.err
    Path("experiments/study.yaml").unlink()
    whole = command("task=report", "output=results/study")
    assert len(whole.records) == len(lines("results/study")) == 6
    assert repr(whole.report | {"keys": None}) == repr(fewer.report | {"keys": None})
    assert (whole.report["report"], whole.report["options"]) == (drezner.table1, {"largest": 10})


def test_the_hint_gives_the_range_of_repeats_where_entries_differ(command, experiment):
    study = experiment("solvers: [{name: tabu, repeats: 2}, {name: descent, repeats: 9}]")
    assert "The full protocol has 2 to 9 repeats" in command(study, "repeats=1", *QUICK).err


def test_runs_without_an_experiment_are_titled_by_what_they_are(command):
    assert command("solver=tabu", *QUICK, "output=out").report["title"] == "tabu on tai12a"
    sweep = command("-m", "solver=descent,fant", *QUICK, "output=out")
    assert sweep.report["title"] == "descent and fant on tai12a"
    assert command("task=report", "output=out").report["title"] == "3 solvers on tai12a"


def test_an_experiment_reuses_the_runs_of_a_sibling_folder(command, experiment):
    theirs = command(experiment(STUDY), "solver.k=2")
    ours = command(experiment(f"{STUDY}reuse: [study]", name="second"))
    assert "reused 3 runs" in ours.err
    assert ours.records[3:] == theirs.records
    assert len(lines("results/second")) == 6


def test_an_experiment_may_need_no_runs(command, experiment):
    assert command(experiment("title: Algebra\nsolvers: []")).report["title"] == "Algebra"
    assert command("task=report", "output=results/study").status == 0


def test_a_sweep_ends_in_one_report(command):
    reply = command("-m", "solver=concentric", "solver.k=range(1,4)", "seed=1,2", *QUICK)
    assert Counter(record["parameters"]["k"] for record in reply.records) == {1: 2, 2: 2, 3: 2}
    assert len(lines("results/sweep")) == 6


def test_the_joblib_launcher_gives_the_same_runs(command, folder):
    sweep = ("-m", "solver=tabu,descent", "repeats=2", *QUICK)
    basic = command(*sweep, "output=basic")
    launched = command(*sweep, "output=launched", "hydra/launcher=joblib")
    assert answers(launched.records) == answers(basic.records)
    assert len(lines("launched")) == 4
    assert sorted(path.name for path in folder.iterdir()) == ["basic", "launched"]


def test_a_failed_run_makes_the_status_non_zero(command):
    Path("mine.py").write_text("def search(instance, *, rng, stop): raise KeyError('lost')")
    reply = command("solver.function=mine:search", *QUICK)
    assert reply.status == 1
    assert "failed: search on tai12a, repeat 0" in reply.err
    assert [record["status"] for record in reply.records] == ["failed"]


def test_relabel_reaches_the_runs(command):
    plain, relabelled = (command("solver=tabu", *QUICK, f"relabel={x}") for x in ("false", "true"))
    assert relabelled.records[0]["relabel"]
    assert relabelled.records[0]["solution"] != plain.records[0]["solution"]


def test_check_accepts_a_runs_solution_and_no_other_cost(command):
    (record,) = command("solver=tabu", *QUICK).records
    for error, status in [(0, 0), (1, 1)]:
        Path("my best.sln").write_text(f"12 {record['cost'] + error}\n{record['solution']}\n")
        reply = command("task=check", "instances=tai12a", "solution=my best.sln")
        assert reply.status == status
        assert str(record["cost"]) in reply.out.replace(",", "")
