"""A stop rule as a number of swaps, and shares of it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from numpy.typing import ArrayLike

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search import Search
from qapbench._kernels.swap.table import Model

_SECONDS_PER_CELL = 2.5e-10  # A swap takes about n^2 times this.
_ENDLESS = 2**52  # more swaps than any run makes
_ENDLESS_SECONDS = 1e8  # A longer limit is shared out as _ENDLESS swaps.


@dataclass(frozen=True)
class Budget:
    """What a search had left at some moment. Under an iteration limit alone, no clock is read."""

    search: StopMonitor
    seconds: float
    iterations: float
    swaps_per_second: float

    @classmethod
    def left_of(cls, search: Search, swaps_per_second: float | None = None) -> "Budget":
        """Without a measured rate of swaps, it takes that of a usual processor."""
        return cls.of(search, search.n, swaps_per_second)

    @classmethod
    def of(cls, monitor: StopMonitor, n: int, swaps_per_second: float | None = None) -> "Budget":
        swaps_per_second = swaps_per_second or 1 / swap_seconds(n)
        return cls(monitor, monitor.seconds_left, _iterations_left(monitor), swaps_per_second)

    @property
    def swaps(self) -> int:
        return int(max(0, min(self.iterations, self.seconds * self.swaps_per_second, _ENDLESS)))

    def spent(self) -> float:
        """The share of this budget that the search has used up by now."""
        left = [(self.search.seconds_left, self.seconds)]
        left += [(_iterations_left(self.search), self.iterations)]
        shares = [now / then if then > 0 else 0 for now, then in left if then < math.inf]
        return 1 - max(0, min(shares))


def swap_cells(n: int) -> int:
    """The work of a swap, counted in cells of the swap table."""
    return n * n + 2000


def swap_seconds(n: int) -> float:
    """On a usual processor."""
    return _SECONDS_PER_CELL * swap_cells(n)


def spend(monitor: StopMonitor, cells: float, n: int) -> bool:
    """Counts the swaps at size n that take as long as this work. False if the budget ends first."""
    return all(monitor.advance() for _ in range(math.ceil(cells / swap_cells(n))))


@contextmanager
def part_of(
    search: Search,
    share: float,
    start: ArrayLike | None = None,
    rounded: tuple[Model, int] | None = None,
) -> Iterator[Search]:
    """A fork with a share of what is left of the limits, which is joined afterwards."""
    left = _iterations_left(search)
    iterations = None if left == math.inf else math.ceil(share * left)
    fork = search.fork(share * search.seconds_left, iterations, start, rounded=rounded)
    yield fork
    search.join([fork])


def has_budget(search: StopMonitor) -> bool:
    return search.running() and search.iterations_left != 0


def _iterations_left(search: StopMonitor) -> float:
    if search.iterations_left is not None:
        return search.iterations_left
    return math.inf if search.seconds_left < _ENDLESS_SECONDS else _ENDLESS - search.iterations
