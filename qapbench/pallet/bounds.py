"""Upper bounds on the number of boxes, from formulas and from a linear relaxation."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.pallet.lp_bound import LinearProgrammingBound
from qapbench.pallet.equivalence import lowest_terms, smallest_equivalent
from qapbench.pallet.floor import Floor, Lengths

Integers = NDArray[Any]
_STEPS = 2_000
_MOST_POINTS = 15_000  # beyond this, so few steps prove nothing


@lru_cache(maxsize=2**16)  # A list of boxes asks for each of its floors several times.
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
    """For rectangles x by y, the area bound minus the waste that Barnes (1979) shows to be forced.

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


def linear_bound(floor: Floor, bound: int, count: int, monitor: StopMonitor) -> int:
    """Lowers a known bound towards `count`, as far as the linear relaxation soon shows.

    The relaxation allows fractions of boxes, with at most one box in all over each point.
    """
    xs, ys = (floor.raster(side) for side in floor.sides)
    if len(xs) * len(ys) > _MOST_POINTS:
        return bound
    orientations = [
        (_spans(xs, dx, floor.length), _spans(ys, dy, floor.width)) for dx, dy in floor.orientations
    ]
    return LinearProgrammingBound(orientations, len(xs), len(ys)).tighten(
        bound, count, _STEPS, monitor
    )


def _spans(points: Lengths, extent: int, side: int) -> list[tuple[int, int]]:
    """For each point at which a box can start, its index and that of the first point past it."""
    ends = points[points + extent <= side] + extent
    return list(enumerate(points.searchsorted(ends).tolist()))
