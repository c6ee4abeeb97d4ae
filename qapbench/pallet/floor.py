"""The problem of one layer, in whole numbers: all that a strategy is told."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Lengths = NDArray[np.int64]


class Box(NamedTuple):
    """The lower left corner of a box, and its extent."""

    x: int
    y: int
    dx: int
    dy: int


@dataclass(frozen=True)
class Floor:
    """A rectangle `length` by `width`, to be covered with boxes `long` by `short`."""

    length: int
    width: int
    long: int
    short: int

    @property
    def sides(self) -> tuple[int, int]:
        return self.length, self.width

    @property
    def orientations(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The two ways in which a box can lie, as (dx, dy)."""
        return (self.long, self.short), (self.short, self.long)

    @property
    def mixes(self) -> bool:
        """Whether boxes can lie in two different ways. If not, a grid is optimal."""
        return self.short < self.long <= min(self.sides)

    def grid_count(self) -> int:
        return max(map(self._in_grid, self.orientations))

    def grid(self) -> list[Box]:
        """The best layout in which all boxes lie the same way."""
        dx, dy = orientation = max(self.orientations, key=self._in_grid)
        rows = self.width // dy
        return [
            Box(i // rows * dx, i % rows * dy, dx, dy) for i in range(self._in_grid(orientation))
        ]

    def partitions(self, side: int) -> list[tuple[int, int]]:
        """Each number of long sides that fits in `side`, with the most short sides after them."""
        return [
            (longs, (side - longs * self.long) // self.short)
            for longs in range(side // self.long + 1)
        ]

    def efficient(self, side: int) -> int:
        """The longest normal length within `side`. The rest can never be used."""
        return max(a * self.long + b * self.short for a, b in self.partitions(side))

    def normal_count(self, side: int) -> int:
        """How many normal lengths `side` has, at most, without listing them."""
        return sum(shorts + 1 for _, shorts in self.partitions(side)[: self.short])

    def normal(self, side: int) -> Lengths:
        """The sums of box sides, up to `side`. A box pushed to the left starts at one."""
        starts = range(0, side + 1, self.long)[: self.short]  # later ones only repeat sums
        return distinct(x for start in starts for x in range(start, side + 1, self.short))

    def raster(self, side: int) -> Lengths:
        """For each normal length, the longest one that fits beside it. No layout is lost."""
        normal = self.normal(side)
        return distinct(normal[np.searchsorted(normal, side - normal, side="right") - 1].tolist())

    def _in_grid(self, orientation: tuple[int, int]) -> int:
        return (self.length // orientation[0]) * (self.width // orientation[1])


def distinct(lengths: Iterable[int]) -> Lengths:
    """Sorts without `np.unique`, whose first call takes longer than solving most pallets."""
    return np.array(sorted(set(lengths)), dtype=np.int64)
