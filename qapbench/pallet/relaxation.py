"""The set-packing bound: fractions of boxes, with at most one box in all over each point."""

import numpy as np

from qapbench._kernels.cover import Cover
from qapbench._kernels.watch import Watch
from qapbench.pallet.floor import Floor, Lengths

_STEPS = 2_000
_MOST_POINTS = 15_000  # beyond this, so few steps prove nothing


def linear_bound(floor: Floor, bound: int, count: int, watch: Watch) -> int:
    """Lowers a known bound towards `count`, as far as the linear relaxation soon shows."""
    xs, ys = (floor.raster(side) for side in floor.sides)
    if len(xs) * len(ys) > _MOST_POINTS:
        return bound
    placements = []
    for dx, dy in floor.turns:
        across, up = _spans(xs, dx, floor.length), _spans(ys, dy, floor.width)
        placements.append(np.hstack([across.repeat(len(up), 0), np.tile(up, (len(across), 1))]))
    cover = Cover(np.vstack(placements).astype(np.intc), len(xs), len(ys))
    return cover.tighten(bound, count, _STEPS, watch)


def _spans(points: Lengths, extent: int, side: int) -> Lengths:
    """For each point at which a box can start, its number and that of the first beyond the box."""
    starts = np.flatnonzero(points + extent <= side)
    return np.column_stack([starts, points.searchsorted(points[starts] + extent)])
