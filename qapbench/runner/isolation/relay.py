"""Sends a plug-in's best answer to the parent now and then, since its process may be killed."""

import time
from contextlib import suppress
from multiprocessing.connection import Connection
from threading import Event, Lock

from qapbench.core.incumbent import Incumbent, pause_after
from qapbench.core.problem import Outcome

_SECONDS_BETWEEN_ANSWERS = 0.25


class Relay:
    """An answer goes out as it is found, since the plug-in may then hold the GIL for long.

    One that comes too soon after the last is left to the thread that runs `send_held_back`.
    The pause outlasts a run, so that most short runs send none.
    """

    def __init__(self, connection: Connection, cancel: Event) -> None:
        self._connection, self._cancel = connection, cancel
        self._lock = Lock()
        self._incumbent: Incumbent[Outcome] | None = None
        self._sent: Outcome | None = None
        self._due = 0.0

    def begin(self) -> Incumbent[Outcome]:
        with self._lock:
            self._incumbent, self._sent = Incumbent(self._send_if_due), None
            return self._incumbent

    def end(self) -> None:
        """The connection is then the caller's again."""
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
