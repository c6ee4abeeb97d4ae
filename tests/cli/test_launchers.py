"""Sweeps under submitit: on this machine, and on a real SLURM if `make slurm` has started one."""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.patience.clocks import wait_until
from tests.runner.plans import lines

needs_slurm = pytest.mark.skipif("QAPBENCH_SLURM" not in os.environ, reason="see make slurm")
every_launcher = pytest.mark.parametrize(
    "launcher", ["submitit_local", pytest.param("submitit_slurm", marks=needs_slurm)]
)

SOLVER = """
import glob, os, time

def search(instance, *, job):
    if instance.name != "warm-up":
        with open(f"{job}.pid", "w") as file:
            file.write(str(os.getppid()))
        with open("running", "a") as file:
            print(len(glob.glob("*.pid")), file=file)
        time.sleep(600 if job == "long" else 0.5)
        os.unlink(f"{job}.pid")
    return range(instance.n)
"""


def sweep(start, launcher, jobs, *words):
    Path("mine.py").write_text(SOLVER)
    solver = "solver.function=mine.py:search", f"solver.job={jobs}", "timeout=900"
    return start(
        "-m", *solver, "instances=tai12a", "output=out", f"hydra/launcher={launcher}", *words
    )


def long_job():
    wait_until(lambda: Path("long.pid").exists() and Path("long.pid").read_text())
    job = psutil.Process(int(Path("long.pid").read_text()))
    assert Path(job.cwd()) == Path.cwd()  # An orphan would name some other process as its parent.
    return job


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@every_launcher
def test_sigterm_cancels_the_jobs(start, launcher):
    command = sweep(start, launcher, "long")
    job = long_job()
    command.send_signal(signal.SIGTERM)
    _, err = command.communicate(timeout=120)
    assert (command.returncode, "Traceback" in err) == (130, False)
    wait_until(lambda: has_ended(job))


@every_launcher
def test_a_killed_job_leaves_a_report_of_the_rest(start, launcher):
    command = sweep(start, launcher, "long,short")
    long_job().kill()
    out, err = command.communicate(timeout=300)
    assert (command.returncode, "Traceback" in err) == (1, False)
    assert re.search("job .* died", err)
    assert "Results by instance" in out
    assert [line["parameters"] for line in lines("out")] == [{"job": "short"}]


def test_a_local_launcher_starts_no_more_jobs_than_there_are_cores(start):
    command = sweep(start, "submitit_local", "a,b", "jobs=1")
    command.communicate(timeout=300)
    assert (command.returncode, len(lines("out"))) == (0, 2)
    assert Path("running").read_text().split() == ["1", "1"]  # as each job found on starting


def recipe(word):
    """A block of the manual's section on SLURM."""
    page = (Path(__file__).parents[2] / "docs/running.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```text\n(.*?)```", page.partition("### SLURM")[2], re.DOTALL)
    return next(block for block in blocks if word in block)


@needs_slurm
def test_the_manuals_submitit_recipe(folder):
    words = recipe("submitit_slurm").replace("cpus_per_task=16", "cpus_per_task=1").strip()
    script = f"{sys.executable} -m {words} repeats=1 instances=tai12a"
    subprocess.run(
        ["bash", "-c", script.replace("range(1,11)", "range(1,4)")], check=True, timeout=600
    )
    assert sorted(line["parameters"]["k"] for line in lines("results/sweep")) == [1, 2, 3]


@needs_slurm
def test_the_manuals_dask_recipe(start):
    small = 'cores=1, processes=1, memory="1GB", scheduler_options={"host": "127.0.0.1"}'
    script = re.sub(r'cores=32.*"64GB"', small, recipe("SLURMCluster")).replace("jobs=4", "jobs=2")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-u", "-c", script], **pipes) as cluster:
        dask = "backend=dask", f"backend.address={cluster.stdout.readline().strip()}", "jobs=2"
        command = start("+experiment=drezner_table1", "instances=tai12a", "repeats=2", *dask)
        _, err = command.communicate(timeout=600)
        cluster.communicate("\n", timeout=120)
    assert (command.returncode, len(lines("results/drezner_table1"))) == (0, 8), err
