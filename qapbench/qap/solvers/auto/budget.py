"""A stop rule as a number of swaps."""

import math
from dataclasses import dataclass

from qapbench._kernels.search import Search


@dataclass(frozen=True)
class Budget:
    """What a search had left at some moment. Under an iteration limit alone, no clock is read."""

    search: Search
    seconds: float
    iterations: float
    swaps_per_second: float

    @classmethod
    def left_of(cls, search: Search, swaps_per_second: float) -> "Budget":
        return cls(search, search.seconds_left, _iterations_left(search), swaps_per_second)

    @property
    def swaps(self) -> int:
        return int(max(0, min(self.iterations, self.seconds * self.swaps_per_second)))

    def spent(self) -> float:
        """The share of this budget that the search has used up by now."""
        left = [(self.search.seconds_left, self.seconds)]
        left += [(_iterations_left(self.search), self.iterations)]
        shares = [now / then if then > 0 else 0 for now, then in left if then < math.inf]
        return 1 - max(0, min(shares))


def _iterations_left(search: Search) -> float:
    return math.inf if search.iterations_left is None else search.iterations_left
