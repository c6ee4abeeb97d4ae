"""The main loop of the process in which plug-ins run. `parent.PluginProcess` starts it.

Each request gets two replies: None once the plug-in is ready, and then the outcome with its CPU
time, or None after a warm-up. A string in place of either says why the run failed. Between
them come bare outcomes, which are the run's best answers so far.
"""

import os
import resource
import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache
from multiprocessing.connection import Connection
from threading import Event, Lock, Thread

from qapbench.core.errors import InputError, error_text
from qapbench.core.incumbent import Incumbent, pause_after
from qapbench.core.run import Outcome, Reference
from qapbench.core.strategy import Strategy
from qapbench.plugins.module_state import restore_state
from qapbench.plugins.sending import seed_global_generators
from qapbench.registry import PROBLEMS

SECONDS_TO_EXIT = 0.25
"""How long the process has to stop its run and exit, before it is killed."""
_SECONDS_BETWEEN_ANSWERS = 0.25


def serve() -> None:
    requests, cancel_reader, shutdown_reader = map(int, sys.argv[1].split(","))
    del sys.argv[1:]
    for descriptor in (requests, cancel_reader, shutdown_reader):
        os.set_inheritable(descriptor, False)
    cancel = Event()
    _exit_with_parent(cancel_reader, shutdown_reader, cancel)
    with suppress(EOFError, OSError), Connection(requests) as connection:
        relay = Relay(connection, cancel)
        Thread(target=relay.send_held_back, daemon=True).start()
        while True:
            cell, trial, warming_up = connection.recv()
            try:
                strategy = _load(cell.problem, cell.reference)
                if strategy.revision_for(cell.parameters) != cell.revision:
                    raise InputError(
                        f"{strategy.name} is not the plug-in that was planned: "
                        "it has been edited, or this worker has another copy"
                    )
                problem = PROBLEMS[cell.problem]
                seed_global_generators(trial.seed)
                if warming_up:
                    connection.send(None)
                    problem.warm_up(cell.instance, strategy, trial, cancel)
                    connection.send(None)
                    continue
                began = time.monotonic()
                ready = strategy.prepared(problem.searched_size(cell.instance), trial)
                setup = {} if ready is strategy else {"setup_seconds": time.monotonic() - began}
                connection.send(None)
                began = _cpu_seconds()
                try:
                    outcome = problem.run(cell.instance, ready, trial, cancel, relay.begin())
                finally:
                    relay.end()
                    del ready  # A large model must not be held twice.
                outcome = replace(outcome, details={**outcome.details, **setup})
                connection.send((outcome, _cpu_seconds() - began))
            except BaseException as error:
                connection.send(error_text(error))


@cache
def _load(problem: str, reference: Reference) -> Strategy:
    strategy = PROBLEMS[problem].strategies.resolve(reference)
    restore_state(reference.pins.state)
    return strategy


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _exit_with_parent(cancel_reader: int, shutdown_reader: int, cancel: Event) -> None:
    """Ends this process group when the parent's ends of the pipes close, even if by a kill.

    After the first, a thread sets `cancel`, which asks the run to stop. Shortly after the second, a
    shell kills the group: a thread could not, if the plug-in never released the GIL.
    """

    def cancel_on_close() -> None:
        os.read(cancel_reader, 1)
        cancel.set()

    Thread(target=cancel_on_close, daemon=True).start()
    script = f"read line; sleep {SECONDS_TO_EXIT}; kill -s KILL 0"
    stdin = [(os.POSIX_SPAWN_DUP2, shutdown_reader, 0)]
    os.posix_spawn("/bin/sh", ["sh", "-c", script], os.environ, file_actions=stdin)


class Relay:
    """Sends a plug-in's best answer to the parent now and then, since its process may be killed.

    An answer goes out as it is found, since the plug-in may then hold the GIL for long.
    One that comes too soon after the last is left to the thread that runs `send_held_back`.
    The pause outlasts a run, so that most short runs send none.
    """

    def __init__(self, connection: Connection, cancel: Event) -> None:
        self._connection, self._cancel = connection, cancel
        self._lock = Lock()
        self._incumbent: Incumbent | None = None
        self._sent: Outcome | None = None
        self._due = 0.0

    def begin(self) -> Incumbent:
        with self._lock:
            self._incumbent, self._sent = Incumbent(self._send_if_due), None
            return self._incumbent

    def end(self) -> None:
        """After this nothing more is sent, so the caller may use the connection again."""
        if self._cancel.is_set():
            self._send_if_due()
        with self._lock:
            self._incumbent = None

    def send_held_back(self) -> None:
        """Returns once the process has been cancelled."""
        while not self._cancel.wait(_SECONDS_BETWEEN_ANSWERS):
            self._send_if_due()
        self._send_if_due()

    def _send_if_due(self) -> None:
        with self._lock, suppress(OSError):
            began = time.monotonic()
            if self._incumbent is None or (began < self._due and not self._cancel.is_set()):
                return
            work = time.thread_time()
            if (outcome := self._incumbent.answer()) not in (None, self._sent):
                self._connection.send(outcome)
                self._sent = outcome
                self._due = began + pause_after(time.thread_time() - work, _SECONDS_BETWEEN_ANSWERS)
