"""The process in which plug-ins run: the other end of `isolation.Isolated`.

To each request it answers None once the plug-in is loaded, and then the outcome with its CPU
time. Text in place of either says why the run failed.
"""

import os
import resource
import sys
import time
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection
from threading import Event, Thread

from qapbench.core.errors import InputError
from qapbench.core.problem import Reference
from qapbench.core.strategy import Strategy
from qapbench.runner.isolation import SECONDS_TO_WIND_UP, describe
from qapbench.runner.problems import PROBLEMS


def serve() -> None:
    requests, lifeline = map(int, sys.argv[1].split(","))
    del sys.argv[1:]
    for descriptor in (requests, lifeline):
        os.set_inheritable(descriptor, False)
    cancel = Event()
    _follow_parent(lifeline, cancel)
    with suppress(EOFError, OSError), Connection(requests) as connection:
        while True:
            cell, trial = connection.recv()
            try:
                strategy = _load(cell.problem, cell.reference)
                if strategy.revision != cell.revision:
                    raise InputError(
                        f"{strategy.name} is not the plug-in that was planned: "
                        "it has been edited, or this worker has another copy"
                    )
                connection.send(None)
                began = _cpu_seconds()
                outcome = PROBLEMS[cell.problem].run(cell.instance, strategy, trial, cancel)
                connection.send((outcome, _cpu_seconds() - began))
            except BaseException as error:
                connection.send(describe(error))


@cache
def _load(problem: str, reference: Reference) -> Strategy:
    return PROBLEMS[problem].strategy(reference)


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _follow_parent(lifeline: int, cancel: Event) -> None:
    """Ends this process group when the parent closes the pipe, as it does even if it is killed.

    A thread asks the run to wind up. The killing is left to a process, which needs no GIL.
    """

    def ask() -> None:
        os.read(lifeline, 1)
        cancel.set()

    Thread(target=ask, daemon=True).start()
    script = f"read line; sleep {SECONDS_TO_WIND_UP}; kill -s KILL 0"
    stdin = [(os.POSIX_SPAWN_DUP2, lifeline, 0)]
    os.posix_spawn("/bin/sh", ["sh", "-c", script], os.environ, file_actions=stdin)
