"""Keeps a plug-in in a process of its own, where a crash or a hang costs one run."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from multiprocessing import Pipe
from threading import Event
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.problem import Outcome, Trial
from qapbench.core.stop import Stop
from qapbench.runner.plan import Cell

SECONDS_TO_WIND_UP = 0.25
_SECONDS_TO_LOAD = 120.0
_SECONDS_BETWEEN_LOOKS = 0.02
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_HOST = "import sys; sys.path[:] = sys.argv[2:]; from qapbench.runner.host import serve; serve()"


class PluginError(Exception):
    """Why a plug-in's run failed, in the words of its record."""


def describe(error: BaseException) -> str:
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return " ".join([text, *(f"({note})" for note in getattr(error, "__notes__", ()))])


def patience(stop: Stop) -> float:
    """The seconds after which a run counts as hung, unless `timeout` says otherwise."""
    if stop.seconds is not None:
        return 1.5 * stop.seconds + 3
    return 10.0 if stop == Stop() else 600.0


class Isolated:
    """A process that makes one run after another. It starts on first use and after a failure."""

    def __init__(self, cancel: Event) -> None:
        self._cancel = cancel
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, cell: Cell, trial: Trial) -> tuple[Outcome, float]:
        """The outcome and its CPU time. Loading the plug-in counts toward neither."""
        if self._process is None:
            self._start(cell.workers)
        with suppress(OSError):  # If the process has died, its silence says so below.
            self._connection.send((cell, trial))
        self._reply(_SECONDS_TO_LOAD)
        outcome, cpu_seconds = self._reply(cell.timeout or patience(cell.stop))
        return outcome, cpu_seconds

    def close(self) -> None:
        """Lets the process end its own children, then kills all that is left of its group."""
        process, self._process = self._process, None
        if process is not None:
            self._connection.close()
            self._lifeline.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(SECONDS_TO_WIND_UP)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self, threads: int) -> None:
        self._connection, theirs = Pipe()
        lifeline, self._lifeline = Pipe(duplex=False)
        with theirs, lifeline:
            descriptors = theirs.fileno(), lifeline.fileno()
            self._process = subprocess.Popen(
                [sys.executable, "-u", "-P", "-c", _HOST, "{},{}".format(*descriptors), *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=2,  # Standard output is for the tables.
                pass_fds=descriptors,
                env=os.environ | dict.fromkeys(_THREAD_LIMITS, str(threads)),
                start_new_session=True,
            )

    def _reply(self, seconds: float) -> Any:
        process, deadline = self._process, time.monotonic() + seconds
        assert process is not None
        while not self._connection.poll(_SECONDS_BETWEEN_LOOKS):
            if self._cancel.is_set():
                self.close()
                raise KeyboardInterrupt
            if process.poll() is not None and not self._connection.poll():
                raise self._crash(process)
            if time.monotonic() > deadline:
                self.close()
                raise PluginError(f"timed out: killed after {seconds:g} s (see the key `timeout`)")
        try:
            reply = self._connection.recv()
        except (EOFError, OSError):
            raise self._crash(process) from None
        if isinstance(reply, str):
            raise PluginError(reply)
        return reply

    def _crash(self, process: subprocess.Popen[bytes]) -> PluginError:
        self.close()
        code = process.returncode
        cause = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"
        return PluginError(f"crashed: its process ended with {cause}")
