import os
import signal
import time
from pathlib import Path

import pytest

from tests.runner.plans import executed, planned, wait_until

SOLVER = """
import os, signal, subprocess, time

def search(instance, *, rng, stop, fault="none"):
    print("chatter")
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
            file.write(str(subprocess.Popen(["sleep", "100"]).pid))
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


def has_ended(pid):
    try:
        os.kill(pid, 0)
        return ") Z" in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return True


def test_each_fault_fails_its_own_run_alone(plugin, tmp_path, capfd):
    faults = ["raise", "invalid", "exit", "segfault", "sleep", "none"]
    runs = planned(plugin | {"fault": "hang"}, repeats=1, timeout=2)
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
