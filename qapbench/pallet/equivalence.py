"""Floors that differ in their numbers but admit the same layouts.

Two floors are equivalent if the same combinations of box sides fit along their sides (Dowsland,
1984). So sizes with any number of digits come down to small integers.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import gcd

from qapbench.pallet.floor import Box, Floor

_LONGEST_RUN = 2**62


def smallest_equivalent(floor: Floor) -> Floor:
    """The equivalent floor with the smallest box, and efficient sides. Needs `floor.mixes`.

    The box ratios that give an equivalent floor form an interval. Its simplest fraction is the
    first that the continued fraction of the true ratio meets, intermediate fractions included.
    """
    partitions = [floor.partitions(side) for side in floor.sides]

    def sides_for(long: int, short: int) -> list[int]:
        return [max(a * long + b * short for a, b in side) for side in partitions]

    def fraction(step: int) -> tuple[int, int]:
        return before[0] + step * last[0], before[1] + step * last[1]

    def is_equivalent(step: int) -> bool:
        long, short = fraction(step)
        return [*map(Floor(0, 0, long, short).partitions, sides_for(long, short))] == partitions

    before, last = (0, 1), (1, 0)
    dividend, divisor = floor.long, floor.short
    while True:
        steps = range(1, min(dividend // divisor, _LONGEST_RUN) + 1)
        first = bisect_left(steps, True, key=is_equivalent)
        if first < len(steps):
            box = fraction(steps[first])
            length, width = sides_for(*box)
            return Floor(length, width, *box)
        before, last = last, fraction(steps[-1])
        dividend, divisor = divisor, dividend % divisor


def lowest_terms(floor: Floor) -> Floor:
    """The floor measured in the largest unit that divides both sides of the box."""
    unit = gcd(floor.long, floor.short)
    return Floor(*(n // unit for n in (*floor.sides, floor.long, floor.short)))


def carry_over(boxes: Sequence[Sequence[int]], source: Floor, target: Floor) -> list[Box]:
    """A layout of one floor, as a layout of an equivalent one."""
    orientations = [target.orientations[dx != source.long] for _, _, dx, _ in boxes]
    xs, ys = (
        _push_back(
            {(b[axis], b[axis + 2], t[axis]) for b, t in zip(boxes, orientations, strict=True)}
        )
        for axis in (0, 1)
    )
    return [
        Box(xs[x], ys[y], *orientation)
        for (x, y, _, _), orientation in zip(boxes, orientations, strict=True)
    ]


def _push_back(spans: set[tuple[int, int, int]]) -> dict[int, int]:
    """For spans (start, extent, new extent), the least new starts that keep them in order."""
    ends = sorted(((start + extent, start, new) for start, extent, new in spans), reverse=True)
    moved: dict[int, int] = {}
    front = 0
    for start in sorted({span[0] for span in spans}):
        while ends[-1][0] <= start:
            _, earlier, extent = ends.pop()
            front = max(front, moved[earlier] + extent)
        moved[start] = front
    return moved
