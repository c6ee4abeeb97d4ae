import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

from qapbench.core.errors import InputError
from qapbench.runner import dask_backend
from qapbench.runner.store import Store
from tests.patience.generous_limits import PATIENCE
from tests.runner.plans import answers, executed, lines, planned


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    monkeypatch.setattr(dask_backend, "_SECONDS_TO_CONNECT", PATIENCE)


def bare_scheduler():
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=options
    )


# What `dask worker` does, with every port on loopback.
WORKER = """
import asyncio, sys, distributed

async def main():
    options = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", dashboard=False)
    async with distributed.Worker(sys.argv[1], nthreads=1, **options) as worker:
        await worker.finished()

asyncio.run(main())
"""


@pytest.fixture
def scheduler_and_workers(tmp_path):
    """Workers in a folder of their own, with no QAPLIB and no way to get it."""
    bare = tmp_path / "bare"
    bare.mkdir()
    environment = os.environ | {"XDG_CACHE_HOME": str(bare), "QAPBENCH_SOURCES": "cache"}
    with ExitStack() as stack:
        address = stack.enter_context(bare_scheduler()).scheduler_address
        workers = []
        for _ in range(2):
            command = [sys.executable, "-c", WORKER, address]
            worker = subprocess.Popen(command, cwd=bare, env=environment, stderr=subprocess.DEVNULL)
            workers.append(stack.enter_context(worker))
            stack.callback(worker.kill)
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
        yield address, workers


def test_a_cluster_that_loses_a_worker_gives_the_local_results(
    scheduler_and_workers, tmp_path, monkeypatch
):
    address, workers = scheduler_and_workers
    runs = planned(instances=["nug12", "nug30"], repeats=40, stop={"iterations": 10_000})
    runs += planned("auto", instances=["E16"], repeats=1, stop={"iterations": 10_000})
    remote, add = tmp_path / "remote", Store.add

    def add_and_kill(store, record):
        add(store, record)
        if len(store.records) == 4:
            workers[0].kill()

    with monkeypatch.context() as patch:
        patch.setattr(Store, "add", add_and_kill)
        records = executed(runs, remote, name="dask", address=address)
    assert workers[0].wait(PATIENCE) == -signal.SIGKILL
    assert len(lines(remote)) == len(runs)
    assert {record["status"] for record in records} == {"ok"}
    assert answers(records) == answers(executed(runs, tmp_path / "local"))


def test_without_an_address_a_cluster_is_started_and_runs_plugins_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shuffle.py").write_text("def search(i, *, rng, stop): return rng.permutation(i.n)")
    runs = planned("tabu", {"function": "shuffle:search"})
    records = executed(runs, tmp_path / "dask", name="dask", jobs=1)
    assert [record["status"] for record in records] == ["ok"] * 6
    assert answers(records) == answers(executed(runs, tmp_path / "local", jobs=1))


def test_a_scheduler_that_has_gone_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_backend, "_SECONDS_TO_CONNECT", 0.2)
    with bare_scheduler() as local:
        address = local.scheduler_address
    with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
        executed(planned(), tmp_path, name="dask", address=address)
