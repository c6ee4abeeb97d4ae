"""Ways to test what takes time, whose verdicts hold however slow or busy the machine is."""

import signal
import threading
import time
from contextlib import contextmanager

import pytest

from tests.patience.generous_limits import PATIENCE


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


@contextmanager
def cpu_seconds_below(limit, clock=time.thread_time):
    """Bounds the processor time of a block, which neither a stall nor other processes add to."""
    began = clock()
    yield
    assert clock() - began < limit


@contextmanager
def ended_by_ctrl_c(after_cpu_seconds):
    """Sends SIGINT once the block has done so much work, and expects that to end it promptly."""
    began, due, ended = time.monotonic(), time.process_time() + after_cpu_seconds, threading.Event()

    def interrupt():
        wait_until(lambda: ended.is_set() or time.process_time() > due)
        if not ended.is_set():
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    try:
        with pytest.raises(KeyboardInterrupt):  # noqa: PT012 (the signal may come at once)
            threading.Thread(target=interrupt).start()
            yield
    finally:
        ended.set()
    assert time.monotonic() - began < PATIENCE


class HeldClock:
    """Takes the place of a module's `time`. It stands still until a condition first holds."""

    def __init__(self, until):
        self._until, self._held_at, self._lag = until, time.monotonic(), None

    def monotonic(self):
        if self._lag is None:
            lag = time.monotonic() - self._held_at
            if lag < PATIENCE and not self._until():
                return self._held_at
            self._lag = lag
        return time.monotonic() - self._lag
