"""The set-packing bound: fractions of boxes, with at most one box in all over each point."""

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.pallet.lp_bound import LinearProgrammingBound
from qapbench.pallet.floor import Floor, Lengths

_STEPS = 2_000
_MOST_POINTS = 15_000  # beyond this, so few steps prove nothing


def linear_bound(floor: Floor, bound: int, count: int, monitor: StopMonitor) -> int:
    """Lowers a known bound towards `count`, as far as the linear relaxation soon shows."""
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
    """For each point at which a box can start, its number and that of the first beyond the box."""
    ends = points[points + extent <= side] + extent
    return list(enumerate(points.searchsorted(ends).tolist()))
