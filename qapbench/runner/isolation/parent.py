"""The runner's side of a plug-in's process: it starts the process, sends runs, and kills it."""

import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import lru_cache
from multiprocessing import Pipe
from threading import Event
from typing import Any

from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome, Trial
from qapbench.core.stop import Stop
from qapbench.plugins.process import ending
from qapbench.registry import PROBLEMS
from qapbench.runner.isolation.child import SECONDS_TO_EXIT
from qapbench.runner.plan import Cell

_SECONDS_TO_LOAD = 120.0
_SECONDS_TO_WARM_UP = 60.0
_SECONDS_TO_ANSWER = 1.0  # once it has been cancelled
_POLL_SECONDS = 0.02
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_FAILED_WARM_UP = "its warm-up on a tiny instance failed ({}), so any compiling will be timed"
_KEEPS_STATE = (
    "a run fails after the warm-up on a tiny instance ({}), but works without it. So it seems to "
    "cache something between calls. It now gets a new process for each instance, with no warm-up"
)
_CHILD_CODE = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from qapbench.runner.isolation.child import serve; serve()"
)


class PluginError(Exception):
    """A plug-in's run failed. The message is stored as the record's `error`."""


def default_timeout(stop: Stop) -> float:
    """The seconds after which a run counts as hung, unless `timeout` says otherwise."""
    if stop.seconds is not None:
        return 1.5 * stop.seconds + 3
    return 10.0 if stop == Stop() else 600.0


@lru_cache
def _warn_once(name: str, text: str) -> None:
    logging.getLogger(__name__).warning(f"{name}: {text}")


def _offer(incumbent: Incumbent, outcome: Outcome) -> None:
    incumbent.offer(lambda: outcome)


class PluginProcess:
    """A process that makes one run after another. It starts on first use and after a failure."""

    def __init__(self, cancel: Event) -> None:
        self._cancel = cancel
        self._process: subprocess.Popen[bytes] | None = None
        self._threads = 1
        self._warm: set[object] = set()  # the kinds of call that this process has been through
        self._never_warm: set[object] = set()  # those whose warm-up hung or crashed
        self._seen: set[str] = set()  # the digests of the instances that this process has had
        self._tried_afresh: set[object] = set()
        self._unshareable: set[object] = set()  # the kinds that fail after another instance

    def run(self, cell: Cell, trial: Trial, incumbent: Incumbent) -> tuple[Outcome, float]:
        """The outcome and its CPU time. Loading and warming up count toward neither."""
        if cell.workers != self._threads:  # A process is told its number of threads as it starts.
            self.close()
            self._threads = cell.workers
        kind = (
            cell.reference,
            PROBLEMS[cell.problem].number_type(cell.instance),
            repr(cell.parameters),
        )
        if kind in self._unshareable and self._seen - {cell.instance.digest}:
            self.close()
        if cell.reference.command is None and kind not in self._warm | self._never_warm:
            try:
                self._request(cell, trial, _SECONDS_TO_WARM_UP, None)
                self._warm.add(kind)
            except PluginError as error:  # The instance may just have been too small for it.
                if cell.stop.seconds is not None:
                    _warn_once(cell.reference.name, _FAILED_WARM_UP.format(error))
                (self._warm if self._process else self._never_warm).add(kind)
        seconds = cell.timeout or default_timeout(cell.stop)
        try:
            outcome, cpu_seconds = self._request(cell, trial, seconds, incumbent)
        except PluginError as error:
            if kind not in self._warm or kind in self._tried_afresh:
                raise
            # It may have cached something. That is shown only if it fails again after a warm-up,
            # and works without one. A failure by chance must stand.
            self._tried_afresh.add(kind)
            if not self._fails_after_warm_up(cell, trial, seconds):
                raise
            self.close()
            outcome, cpu_seconds = self._request(cell, trial, seconds, incumbent)
            _warn_once(cell.reference.name, _KEEPS_STATE.format(error))
            self._unshareable.add(kind)
            self._never_warm.add(kind)
        return outcome, cpu_seconds

    def _fails_after_warm_up(self, cell: Cell, trial: Trial, seconds: float) -> bool:
        self.close()
        with suppress(PluginError):
            self._request(cell, trial, _SECONDS_TO_WARM_UP, None)
        with suppress(PluginError):
            self._request(cell, trial, seconds, Incumbent())
            return False
        return True

    def close(self) -> None:
        """Lets the process end its own children, then kills all that is left of its group."""
        process, self._process = self._process, None
        self._warm.clear()
        self._seen.clear()
        if process is not None:
            self._connection.close()
            self._cancel_writer.close()
            self._shutdown_writer.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(SECONDS_TO_EXIT)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _request(
        self, cell: Cell, trial: Trial, seconds: float, incumbent: Incumbent | None
    ) -> Any:
        """Asks for a run, or without an incumbent for a warm-up."""
        if self._process is None:
            self._start(cell.workers)
        self._seen.add("warm-up" if incumbent is None else cell.instance.digest)
        # If the process has died, the wait for its reply finds that out.
        with suppress(OSError):
            self._connection.send((cell, trial, incumbent is None))
        self._await_reply(max(_SECONDS_TO_LOAD, cell.timeout or 0))
        if incumbent is not None:
            incumbent.began = time.monotonic()
        return self._await_reply(seconds, incumbent)

    def _start(self, threads: int) -> None:
        self._connection, child_end = Pipe()
        # Nothing is sent through these pipes. Closing them tells the child to stop, and to exit.
        cancel_reader, self._cancel_writer = Pipe(duplex=False)
        shutdown_reader, self._shutdown_writer = Pipe(duplex=False)
        with child_end, cancel_reader, shutdown_reader:
            descriptors = child_end.fileno(), cancel_reader.fileno(), shutdown_reader.fileno()
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-u",
                    "-P",
                    "-c",
                    _CHILD_CODE,
                    "{},{},{}".format(*descriptors),
                    *sys.path,
                ],
                stdin=subprocess.DEVNULL,
                stdout=2,  # Standard output is for the tables.
                pass_fds=descriptors,
                env=os.environ | dict.fromkeys(_THREAD_LIMITS, str(threads)),
                start_new_session=True,
            )

    def _await_reply(self, seconds: float, incumbent: Incumbent | None = None) -> Any:
        process, deadline = self._process, time.monotonic() + seconds
        assert process is not None
        while True:
            if self._connection.poll(_POLL_SECONDS):
                try:
                    reply = self._connection.recv()
                except (EOFError, OSError):
                    raise self._crash_error(process) from None
                if isinstance(reply, str):
                    raise PluginError(reply)
                if incumbent is None or not isinstance(reply, Outcome):
                    return reply
                _offer(incumbent, reply)
            elif self._cancel.is_set():
                if incumbent is not None:
                    self._await_last_answers(incumbent)
                self.close()
                raise KeyboardInterrupt
            elif process.poll() is not None and not self._connection.poll():
                raise self._crash_error(process)
            elif time.monotonic() > deadline:
                self.close()
                raise PluginError(f"timed out: killed after {seconds:g} s (see the key `timeout`)")

    def _await_last_answers(self, incumbent: Incumbent) -> None:
        """Tells the run to stop, and takes its answers until it has, or its time is up."""
        self._cancel_writer.close()
        deadline = time.monotonic() + _SECONDS_TO_ANSWER
        with suppress(EOFError, OSError):
            while (left := deadline - time.monotonic()) > 0 and self._connection.poll(left):
                reply = self._connection.recv()
                if isinstance(reply, tuple):  # The run ended just before it was told to.
                    _offer(incumbent, reply[0])
                if not isinstance(reply, Outcome):
                    return
                _offer(incumbent, reply)

    def _crash_error(self, process: subprocess.Popen[bytes]) -> PluginError:
        self.close()
        return PluginError(f"crashed: its process ended with {ending(process.returncode)}")
