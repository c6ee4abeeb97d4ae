import os
import signal
import time
from pathlib import Path

import pytest

from qapbench import load, read_runs, solve
from qapbench.core.stop import Stop, answer_deadline
from qapbench.runner.isolation.parent import default_timeout
from tests.patience.clocks import HeldClock, wait_until
from tests.runner.plans import executed, planned

SOLVER = """
import os, signal, subprocess, time

def search(instance, *, rng, stop, fault="none"):
    print("chatter")
    if fault == "hang" and instance.name == "warm-up":
        fault = "none"
    if fault == "raise":
        raise RuntimeError("no luck")
    if fault == "exit":
        os._exit(3)
    if fault == "segfault":
        os.kill(os.getpid(), signal.SIGSEGV)
    if fault == "invalid":
        return [0] * instance.n
    if fault == "hang":
        with open("child.pid", "w") as file:
            file.write(str(subprocess.Popen(["sleep", "600"]).pid))
        sum(range(10**15))  # Never gives up the GIL.
    if fault == "sleep":
        time.sleep(0.2)
    return rng.permutation(instance.n)
"""


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("faulty.py").write_text(SOLVER)
    return {"function": "faulty:search"}


def hold_timeouts_until_written(monkeypatch, name):
    clock = HeldClock(until=lambda: Path(name).exists() and Path(name).read_text())
    monkeypatch.setattr("qapbench.runner.isolation.parent.time", clock)


def has_ended(pid):
    try:
        os.kill(pid, 0)
        return ") Z" in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return True


def test_each_fault_fails_its_own_run_alone(plugin, tmp_path, capfd, monkeypatch):
    hold_timeouts_until_written(monkeypatch, "child.pid")
    faults = ["raise", "invalid", "exit", "segfault", "sleep", "none"]
    runs = planned(plugin | {"fault": "hang"}, repeats=1, timeout=0.5)
    runs += planned(plugin | {"grid": {"fault": faults}}, repeats=1, timeout=120)
    records = {r["parameters"]["fault"]: r for r in executed(runs, tmp_path, jobs=1)}
    errors = {fault: record["error"] for fault, record in records.items()}
    assert "RuntimeError: no luck" in errors["raise"]
    assert "exit status 3" in errors["exit"]
    assert f"signal {signal.SIGSEGV.value}" in errors["segfault"]
    assert "timed out" in errors["hang"]
    assert records["invalid"]["status"] == "failed"
    assert records["none"]["status"] == records["sleep"]["status"] == "ok"
    assert records["sleep"]["seconds"] - records["sleep"]["cpu_seconds"] > 0.1
    wait_until(lambda: has_ended(int(Path("child.pid").read_text())))
    printed = capfd.readouterr()
    assert "chatter" in printed.err
    assert not printed.out


def test_a_plugin_edited_after_planning_stores_no_result_under_its_old_identity(plugin, tmp_path):
    runs = planned(plugin, repeats=1)
    Path("faulty.py").write_text(f"{SOLVER}\nEDITED = {time.time()}\n")
    (record,) = executed(runs, tmp_path)
    assert "has been edited" in record["error"]


LAZY = """
import os, time

BEST = [7, 0, 5, 1, 10, 9, 2, 4, 8, 6, 11, 3]
compiled = set()

def search(instance, *, rng, stop, small="fine"):
    with open("calls", "a") as file:
        print(instance.name, instance.flow.dtype, stop.seconds, file=file)
    if instance.name == "warm-up" and small != "fine":
        {"hang": lambda: time.sleep(600), "exit": lambda: os._exit(1)}[small]()
    yield rng.permutation(instance.n)
    while not stop():
        if instance.flow.dtype not in compiled:
            compiled.add(instance.flow.dtype)
            print("compiling", instance.name, file=open("calls", "a"), flush=True)
            time.sleep(0.1)

def late(instance, *, rng, stop, first):
    time.sleep(first)
    yield range(instance.n)
    time.sleep(1)
    return BEST

def slow(instance):
    time.sleep(0.1)
    return BEST
"""


def test_a_plugin_is_warmed_up_once_for_each_number_type(plugin, tmp_path):
    Path("lazy.py").write_text(LAZY)
    Path("own.dat").write_text("2 0 1.5 1 0 0 2 2 0")
    runs = planned(
        {"function": "lazy:search"}, instances=["tai12a", "own.dat"], stop={"seconds": 0.01}
    )
    assert {record["status"] for record in executed(runs, tmp_path, jobs=1)} == {"ok"}
    calls = Path("calls").read_text().splitlines()
    assert [call for call in calls if "warm-up" in call] == [
        *("warm-up int64 0.02", "compiling warm-up", "warm-up float64 0.02", "compiling warm-up")
    ]
    assert len(calls) == 4 + 6


@pytest.mark.parametrize("fault", ["hang", "exit", "raise"])
def test_a_failed_warm_up_fails_no_run_and_is_not_repeated(plugin, tmp_path, monkeypatch, fault):
    monkeypatch.setattr("qapbench.runner.isolation.parent._SECONDS_TO_WARM_UP", 1)
    hold_timeouts_until_written(monkeypatch, "calls")
    Path("lazy.py").write_text(LAZY)
    records = executed(planned({"function": "lazy:search", "small": fault}), tmp_path, jobs=1)
    assert [record["status"] for record in records] == ["ok"] * 3
    assert Path("calls").read_text().count("warm-up int64") == 1


def test_an_answer_after_the_limit_counts_only_in_solve(plugin, tmp_path):
    Path("lazy.py").write_text(LAZY)
    entry = {"function": "lazy:late", "grid": {"first": [0, 0.7]}}
    short = planned(entry, repeats=1, stop={"seconds": 0.5})
    ample = planned({"function": "lazy:late", "first": 0}, repeats=1, stop={"seconds": 600})
    executed(short + ample, tmp_path)
    runs = read_runs(tmp_path).sort_values(["stop_seconds", "first"])
    stalled = runs["trace"].iloc[0][0][1] > answer_deadline(0.5)  # before its prompt first answer
    assert runs["late"].tolist() == [stalled, True, False]
    assert runs["cost"].tolist() == [load("tai12a").cost(range(12))] * 2 + [224416]
    assert solve("tai12a", "lazy:slow", start=range(12), seconds=0.01).cost == 224416


def test_the_default_timeouts_are_the_manuals():
    rules = Stop(seconds=2), Stop(iterations=5), Stop(target=1), Stop()
    assert list(map(default_timeout.__wrapped__, rules)) == [6, 600, 600, 10]
