"""Upper bounds on the number of boxes that come from a formula."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qapbench.pallet.equivalence import lowest_terms, smallest_equivalent
from qapbench.pallet.floor import Floor

Integers = NDArray[Any]


@lru_cache(maxsize=1024)
def upper_bound(floor: Floor) -> int:
    """The better of the bounds for the floor's efficient size and for its smallest equivalent."""
    if not floor.mixes:
        return floor.grid_count()
    return min(map(_bound, (lowest_terms(floor), smallest_equivalent(floor))))


def grid_counts(x: Integers, y: Integers, long: int, short: int) -> Integers:
    """For rectangles x by y, the most boxes that all lie the same way."""
    counts: Integers = np.maximum((x // long) * (y // short), (x // short) * (y // long))
    return counts


def barnes_bounds(x: Integers, y: Integers, long: int, short: int) -> Integers:
    """For rectangles x by y, the area bound less the waste that Barnes (1979) shows to be forced.

    A box is a bundle of bars of either of its sides, so it wastes at least what those bars do.
    A box also holds a square of its short side, which bounds the count of nearly square boxes.
    """
    waste = np.maximum(_waste_of_bars(x, y, long), _waste_of_bars(x, y, short))
    bound = np.minimum((x * y - waste) // (long * short), (x // short) * (y // short))
    return np.where((x < long) | (y < long), grid_counts(x, y, long, short), bound)


def _waste_of_bars(x: Integers, y: Integers, bar: int) -> Integers:
    r, s = x % bar, y % bar
    waste: Integers = np.minimum(r * s, (bar - r) * (bar - s))
    return waste


def _bound(floor: Floor) -> int:
    x, y = (np.array([floor.efficient(side)], dtype=object) for side in floor.sides)
    return int(barnes_bounds(x, y, floor.long, floor.short)[0])
