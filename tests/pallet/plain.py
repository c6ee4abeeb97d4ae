"""Slow, plain statements of the problem, which share no code with the package."""

from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def exact(numbers):
    return [Fraction(str(number)) for number in numbers]


def assert_valid(layout, pallet, box, overhang=0):
    """The right boxes, within the pallet and apart, in two or three dimensions."""
    dimensions, (margin,) = len(pallet), exact([overhang])
    margins, sides, shape = [margin, margin, 0], exact(pallet), sorted(exact(box))
    assert len(layout.boxes) == layout.count <= layout.upper_bound
    spans = []
    for numbers in map(exact, layout.boxes):
        corner, extent = numbers[:dimensions], numbers[dimensions:]
        assert sorted(extent) == shape
        spans.append([(start, start + size) for start, size in zip(corner, extent, strict=True)])
        for (start, end), side, slack in zip(spans[-1], sides, margins, strict=False):
            assert -slack <= start < end <= side + slack
    order = {value: rank for rank, value in enumerate(sorted(set(np.ravel(spans))))}
    ranks = [[(order[start], order[end]) for start, end in box] for box in spans]
    for one, other in combinations(ranks, 2):
        assert any(b <= c or d <= a for (a, b), (c, d) in zip(one, other, strict=True))


def most_boxes(length, width, long, short, *, whole=True):
    """Set packing on the unit grid: the optimum, or that of its linear relaxation."""
    covers = []
    for dx, dy in {(long, short), (short, long)}:
        for x in range(length - dx + 1):
            for y in range(width - dy + 1):
                cells = np.zeros((length, width))
                cells[x : x + dx, y : y + dy] = 1
                covers.append(cells.ravel())
    if not covers:
        return 0
    once = LinearConstraint(np.transpose(covers), ub=1)
    best = milp(-np.ones(len(covers)), constraints=once, integrality=whole, bounds=Bounds(0, 1))
    return int(-best.fun + 1e-6)


def layers_of(boxes):
    """From the bottom up, each as a list of `(x, y, dx, dy)`."""
    levels = sorted({box[2] for box in boxes})
    return [[(x, y, dx, dy) for x, y, z, dx, dy, _ in boxes if z == level] for level in levels]


def shared_area(one, other):
    (x, y, dx, dy), (u, v, du, dv) = one, other
    return max(0, min(x + dx, u + du) - max(x, u)) * max(0, min(y + dy, v + dv) - max(y, v))


def least_support(pallet, layers):
    """The least share of a box's base that lies on the layer beneath, or on the deck."""
    shares = [
        sum(shared_area(box, other) for other in lower) / (box[2] * box[3])
        for lower, upper in pairwise([[(0, 0, *pallet[:2])], *layers])
        for box in upper
    ]
    return min(shares, default=1)
