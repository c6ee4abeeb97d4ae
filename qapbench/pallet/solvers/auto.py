"""Bounds and recursive patterns, the cheapest first."""

from collections.abc import Iterator

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.pallet.five_block import Axis, FiveBlockSearch
from qapbench._kernels.pallet.l_approach import LShapeSearch, table_size
from qapbench.core.strategy import strategy
from qapbench.pallet.bounds import barnes_bounds, grid_counts, linear_bound, upper_bound
from qapbench.pallet.equivalence import carry_over, smallest_equivalent
from qapbench.pallet.floor import Box, Floor, Lengths, distinct
from qapbench.pallet.packing import Packing, SearchControl

Grids = list[tuple[int, int, int, int]]

MOST_POINTS = 600
MOST_SHAPES = 2**25  # 400 MB, if the search were to meet them all
_MOST_NORMAL_LENGTHS = 50_000
_ANY_DEPTH = 2 * MOST_POINTS


@strategy(revision=1)
def auto(floor: Floor, control: SearchControl) -> Packing:
    """Block patterns, then L shapes, until a bound proves the count or nothing is left to try.

    An iteration searches the divisions of one shape, or takes one step of the linear bound.
    """
    best = Packing(floor.grid(), upper_bound(floor))
    if len(best.boxes) == best.upper_bound:
        return best
    small = smallest_equivalent(floor)
    boxes, found = best.boxes, best.found
    for grids, bound in _stages(small, best.upper_bound, control.monitor):
        pattern = _fill(grids, small)
        if len(pattern) > len(boxes):
            boxes, found = carry_over(pattern, small, floor), control.monitor.seconds
        control.on_best(Packing(boxes, bound, found))
        if len(boxes) == bound or not control.monitor.running():
            break
    return Packing(boxes, bound, found)


def _stages(floor: Floor, bound: int, monitor: StopMonitor) -> Iterator[tuple[Grids, int]]:
    """After each stage, the pattern that it found, if any, and the least bound so far."""
    xs, ys = (_points(floor, side) for side in floor.sides)
    across, up = Axis(xs), Axis(ys)
    rectangles = (xs[:, None], ys, floor.long, floor.short)
    counts, bounds = grid_counts(*rectangles), barnes_bounds(*rectangles)
    blocks = FiveBlockSearch(across, up, floor.long * floor.short, counts, bounds, monitor)
    for pinwheel_depth in (0, 1, _ANY_DEPTH):
        blocks.search(pinwheel_depth, bound)
        yield blocks.grids(), bound
    if all(floor.normal_count(side) <= _MOST_NORMAL_LENGTHS for side in floor.sides):
        bound = linear_bound(floor, bound, blocks.count, monitor)
        yield [], bound
    if table_size(across, up) <= MOST_SHAPES:
        l_shapes = LShapeSearch(blocks, floor.long, floor.short)
        l_shapes.search(bound)
        yield l_shapes.grids(), bound


def _points(floor: Floor, side: int) -> Lengths:
    """The raster points or, if there are too many, the ends of short rows from either edge."""
    if floor.normal_count(side) <= _MOST_NORMAL_LENGTHS:
        raster = floor.raster(side)
        if len(raster) <= MOST_POINTS:
            return raster
    rows = [range(0, side + 1, step)[: MOST_POINTS // 4] for step in (floor.long, floor.short)]
    return distinct(point for row in rows for length in row for point in (length, side - length))


def _fill(grids: Grids, floor: Floor) -> list[Box]:
    return [
        Box(left + x, bottom + y, dx, dy)
        for left, bottom, length, width in grids
        for x, y, dx, dy in Floor(length, width, floor.long, floor.short).grid()
    ]
