"""The best answer of a run that is still under way, for another thread to read."""

import math
import time
from collections.abc import Callable
from threading import Lock

from qapbench.core.run import Outcome

_READING_SHARE = 0.02


class Incumbent:
    """The run offers a function that builds its answer, so an offer that nobody reads is cheap.

    Such an answer can be verified, but its counts and its trace mean nothing.
    """

    def __init__(self, on_offer: Callable[[], None] = lambda: None) -> None:
        self.began, self.rank = time.monotonic(), math.inf
        self.columns: dict[str, int | float] = {}  # the numbers of a plug-in's last answer in time
        self._on_offer, self._lock = on_offer, Lock()
        self._build: Callable[[], Outcome] | None = None
        self._built: tuple[object, Outcome | None] = None, None

    @property
    def seconds(self) -> float:
        """The time since the run began."""
        return time.monotonic() - self.began

    def offer(self, build: Callable[[], Outcome], rank: float | None = None) -> None:
        """Replaces the answer. Any thread may call `build`, at any later time.

        Threads that search side by side give a `rank`, and then only a lower one is taken.
        """
        with self._lock:
            if rank is None or rank < self.rank:
                self._build, self.rank = build, math.inf if rank is None else rank
                self._on_offer()

    def answer(self) -> Outcome | None:
        """The same object until the next offer, or None before the first."""
        build, (source, answer) = self._build, self._built
        if build is not None and build is not source:
            answer = build()
            self._built = build, answer
        return answer


def pause_after(work_seconds: float, least: float) -> float:
    """How long a reader should wait, so that a large instance's run hardly pays for its reading."""
    return max(least, work_seconds / _READING_SHARE)
