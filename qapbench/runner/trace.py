"""A run's improvements, in packed arrays. Lists would take most of a large study's memory."""

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

Step = tuple[int, float, int | float]


@dataclass(frozen=True, slots=True)
class Trace:
    """Reads like a list of (iteration, seconds, cost)."""

    iterations: Sequence[int]
    seconds: Sequence[float]
    costs: Sequence[int | float]

    @classmethod
    def packed(cls, steps: Sequence[Sequence[Any]]) -> Self:
        """Raises ValueError, TypeError or OverflowError for anything but triples of numbers."""
        iterations, seconds, costs = zip(*steps, strict=True) if steps else ((), (), ())
        total = sum(costs)
        if not math.isfinite(total + sum(seconds)):
            raise ValueError("a trace holds finite numbers")
        packed_costs = _integers(costs) if isinstance(total, int) else array("d", costs)
        return cls(_integers(iterations), array("d", seconds), packed_costs)

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, index: int) -> Step:
        return self.iterations[index], self.seconds[index], self.costs[index]

    def __iter__(self) -> Iterator[Step]:
        return zip(self.iterations, self.seconds, self.costs, strict=True)

    def tolist(self) -> list[list[int | float]]:
        return list(map(list, self))


def _integers(values: Sequence[int]) -> Sequence[int]:
    try:
        return array("i", values)
    except OverflowError:
        return array("q", values)
