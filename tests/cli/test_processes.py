"""Whole commands, as a shell starts and stops them."""

import csv
import signal
from contextlib import closing
from pathlib import Path

import pytest

from qapbench.runner.locks import RunLocks
from tests.patience.clocks import wait_until
from tests.patience.generous_limits import PATIENCE
from tests.runner.plans import answers, executed, lines, planned

SWEEP = ("solver=tabu", "instances=[tai30a]", "repeats=100", "stop.iterations=5000", "output=out")


def test_after_kill_9_two_commands_at_once_make_each_missing_run_once(start, folder):
    runs = planned(instances=["tai30a"], repeats=100, stop={"iterations": 5000})
    with closing(RunLocks(Path("out/runs"))) as locks:
        assert locks.acquire(runs[-1])  # so that the command cannot finish before it is killed
        killed = start(*SWEEP)
        wait_until(lambda: lines("out"))
        killed.kill()
        killed.wait()
    before = lines("out")
    assert len(before) < 100

    for process in [start(*SWEEP, "jobs=1"), start(*SWEEP, "jobs=1")]:
        out, err = process.communicate(timeout=120)
        assert process.returncode == 0, err
        assert "tai30a" in out
    after = lines("out")
    assert len(after) == 100
    assert all(line in after for line in before)
    assert answers(after) == answers(executed(runs, folder / "undisturbed"))
    with Path("out/runs.csv").open() as table:
        assert sorted(int(row["repeat"]) for row in csv.DictReader(table)) == list(range(100))


@pytest.mark.parametrize(("jobs", "number"), [(1, signal.SIGINT), (2, signal.SIGTERM)])
def test_a_signal_stops_long_runs_and_keeps_finished_ones(start, experiment, jobs, number):
    study = experiment("""
        solvers:
          - {name: tabu, instances: [tai20a], stop: {iterations: 5}}
          - {name: tabu, instances: [tai12a, tai15a], stop: {seconds: 600}}
    """)
    process = start(study, f"jobs={jobs}")
    wait_until(lambda: lines("results/study"))
    process.send_signal(number)
    _, err = process.communicate(timeout=PATIENCE)  # the runs would take 600 s
    assert process.returncode == 130
    assert err.splitlines()[-1].startswith("interrupted")
    assert "Traceback" not in err
    assert [(line["instance"], line["status"]) for line in lines("results/study")] == [
        ("tai20a", "ok")
    ]
