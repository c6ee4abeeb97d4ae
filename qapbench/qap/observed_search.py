"""A search that tells of its best permutation while it runs, and of its forks' too."""

import math
from collections.abc import Callable, Sequence
from threading import Lock
from typing import Any, Self

from numpy.typing import ArrayLike

from qapbench._kernels.search import Search
from qapbench.qap.instance import Permutation


class Observer:
    """Passes on each permutation that beats all that a search and its forks have shown it."""

    def __init__(self, on_best: Callable[[Permutation], None]) -> None:
        self._on_best = on_best
        self._least: float = math.inf
        self._lock = Lock()

    def look_at(self, search: Search) -> None:
        """Only the thread that runs the search may call this, as the loops write without a lock."""
        with self._lock:
            if search.best_cost < self._least and (permutation := search.permutation) is not None:
                self._least = search.best_cost
                self._on_best(permutation)


class ObservedSearch(Search):
    """It is looked at only where it holds the GIL anyway, so its loops and results are the same."""

    observer: Observer

    def checkpoint(self) -> None:
        self.observer.look_at(self)

    def submit(self, permutation: ArrayLike) -> int:
        cost = super().submit(permutation)
        self.checkpoint()
        return cost

    def fork(self, *limits: Any, **keywords: Any) -> Self:
        self.checkpoint()
        child = super().fork(*limits, **keywords)
        child.observer = self.observer
        return child

    def join(self, children: Sequence[Search], cpu_seconds: float = 0) -> None:
        super().join(children, cpu_seconds)
        self.checkpoint()
