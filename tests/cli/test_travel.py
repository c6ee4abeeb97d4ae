"""A study moves to another folder or machine, is merged, and is made again."""

import json
import os
import pty
import shutil
import subprocess
import sys
import termios
from pathlib import Path

import pytest

import qapbench
from qapbench.cli import main
from qapbench.report import publish
from tests.runner.plans import lines

STUDY = """
title: Two
repeats: 3
instances: [nug12, nug14, had12, rou12]
stop: {iterations: 2*n, target: best_known}
solvers:
  - {name: tabu, label: RoTS}
  - {name: mine, command: [./mine.sh, "{start}", "{instance}"], version: "2"}
"""
HALVES = "instances=[nug12,nug14]", "instances=[had12,rou12]"


def build(comment):
    Path("mine.sh").write_text(f"#!/bin/sh\n# {comment}\ncat $1\n")
    Path("mine.sh").chmod(0o755)


def test_a_split_study_merges_to_the_tables_of_the_whole(experiment, monkeypatch):
    monkeypatch.setattr(publish, "render", lambda _: (b"", b""))
    experiment(STUDY)
    for name, more in ("whole", ()), ("a", HALVES[:1]), ("b", HALVES[1:]):
        build(name)
        assert main(["+experiment=study", f"output={name}", *more]) == 0
    for _ in range(2):
        assert main(["task=merge", "folders=[a,b]", "output=both"]) == 0
    assert len(lines("both")) == 24
    shutil.copytree("b/runs", "a/runs", dirs_exist_ok=True)
    assert main(["task=report", "output=a"]) == 0
    for table in "main ranks wilcoxon control control_by_instance solvers box_plots".split():
        assert len({Path(name, f"{table}.csv").read_text() for name in ("whole", "both", "a")}) == 1
    assert Path("both/main.csv").read_text().startswith("instance,RoTS,mine")
    assert main(["+experiment=both/config.yaml"]) == 0
    assert (len(lines("both")), len(qapbench.read_runs("both"))) == (24, 24)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["folders=[.]"], "needs 'folders"),
        (["folders=[nowhere]", "output=both"], "unknown folder 'nowhere'"),
        (["folders=[.]", "output=both"], "holds no stored runs"),
    ],
)
def test_a_bad_merge_makes_nothing(command, words, cause):
    assert cause in command("task=merge", *words).err
    assert not Path("both").exists()


@pytest.mark.parametrize(
    "words",
    [
        ["+experiment=drezner_table1", "instances=nug12", "repeats=1", "solver.k=1"],
        ["-m", "solver=tabu,fant", "seed=1,2", "instances=nug12", "stop.iterations=3"],
        ["solver=tabu", "instances=nug20", "stop.iterations=3", "fixed={1:2}", "relabel=true"],
    ],
)
def test_a_saved_config_runs_again_wherever_its_folder_is(command, words):
    first = command(*words, "output=out")
    Path("out").rename("moved")
    again = command("+experiment=moved/config.yaml")
    assert (again.status, again.records) == (0, first.records)
    assert [again.report[key] for key in ("title", "report")] == [
        first.report[key] for key in ("title", "report")
    ]
    anew = command("+experiment=moved/config.yaml", "output=anew")
    assert [run["id"] for run in anew.records] == [run["id"] for run in first.records]


def test_a_saved_config_keeps_indices_apart_from_labels(command):
    command("task=list")  # This leaves the report unwritten.
    runs = qapbench.run(
        instances="nug20",
        solver="tabu",
        stop={"iterations": 3},
        fixed={1: 11, "5": "1"},
        output="out",
    )
    assert [run["digest"] for run in command("+experiment=out/config.yaml").records] == runs[
        "digest"
    ].tolist()


def test_an_older_saved_config_is_not_misread(command, experiment):
    saved = (
        "experiment: null\nbackend: {name: local}\nsolvers: [{name: tabu, instances: [nug12]}]\n"
    )
    experiment(saved + "fixed: {'1': 11}")
    assert "may be an index or a label" in command("+experiment=study").err


def test_redo_makes_runs_anew_and_keeps_the_old(command, experiment):
    solvers = "solvers: [{name: tabu, label: RoTS}, fant]"
    experiment("instances: [nug12]\nrepeats: 2\nstop: {seconds: 9, iterations: 5}\n" + solvers)
    command("+experiment=study", "output=out")
    (file,) = Path("out/runs").glob("*.jsonl")
    times = [(1, 0.2), (1, 1), (1, 1), (1, 1)]
    edited = [
        run | {"seconds": a, "cpu_seconds": b}
        for run, (a, b) in zip(lines("out"), times, strict=True)
    ]
    file.write_text("".join(json.dumps(run) + "\n" for run in edited))
    reply = command("+experiment=study", "output=out", "redo=starved")
    assert [run["id"] for run in reply.records if run.get("attempt")] == [edited[0]["id"]]
    for name, stored in ("RoTS", 7), ("tabu", 9), ("null", 9):
        assert len(command("+experiment=study", "output=out", f"redo={name}").records) == 4
        assert len(lines("out")) == stored
    assert 0.2 not in qapbench.read_runs("out")["cpu_seconds"].tolist()
    assert "did you mean tabu" in command("+experiment=study", "output=out", "redo=tabo").err


def test_sweeps_of_two_experiments_keep_their_reports(command, experiment):
    for name in "one", "two", "one", "two":
        experiment(
            f"title: {name}\ninstances: [nug12]\nstop: {{iterations: 3}}\nsolver: tabu", name
        )
        command("-m", f"+experiment={name}", "seed=1,2")
    titles = {file.parent.name: file.read_text() for file in Path("results").glob("*/config.yaml")}
    assert {name: "title: one" in text for name, text in titles.items()} == {
        "sweep": True,
        "sweep-two": False,
    }


def test_another_solver_does_not_get_the_papers_title(command):
    words = "+experiment=drezner_table1", "solver=tabu", "repeats=1", "stop.iterations=1"
    assert command(*words).report["title"] == "tabu on the instances of drezner_table1"
    qapbench.run(
        "drezner_table1", solvers=["fant"], instances="nug12", stop={"iterations": 1}, output="out"
    )
    assert command("task=report", "output=out").report["title"] == "fant on nug12"


def test_a_closed_terminal_saves_the_answer(folder):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    own_terminal = "import fcntl, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY); "
    start = own_terminal + "from qapbench.cli import main; sys.exit(main())"
    words = [sys.executable, "-c", start, "instances=tai50a", "stop.seconds=60", "output=out"]
    with subprocess.Popen(
        words, stdin=theirs, stdout=theirs, stderr=theirs, start_new_session=True
    ) as process:
        os.close(theirs)
        shown = b""
        while b"best cost" not in shown:
            shown += os.read(ours, 1000)
        os.close(ours)
    assert process.returncode == 130
    assert json.loads(Path("out/interrupted/1/answers.jsonl").read_text())["instance"] == "tai50a"
    assert Path("out/interrupted/1/report.html").exists()
