"""How much of each box's base rests on the layer beneath it, or on the deck."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from qapbench.pallet.floor import Box

Rectangles = NDArray[np.float64]
"""Its last axis holds x, y, dx and dy."""
Shares = NDArray[np.float64]

_PAIRS_AT_ONCE = 2**14
_DIGITS = 9  # Rounding errors are far smaller, so equal shares compare as equal.


def least_support(deck: Box, layers: Sequence[Sequence[Box]]) -> float:
    """The least share of any box's base that is carried. The layers are given from the bottom."""
    pairs = dict.fromkeys(pairwise([(deck,), *map(tuple, layers)]))
    shares = (carried(rectangles(upper), rectangles(merged(lower))) for lower, upper in pairs)
    return float(min((each.min() for each in shares), default=1))


def carried(upper: Rectangles, lower: Rectangles) -> Shares:
    """The share of each upper box that rests on the lower ones. Leading axes are broadcast."""
    step = max(1, _PAIRS_AT_ONCE // lower.shape[-2])
    parts = (upper[..., at : at + step, :] for at in range(0, upper.shape[-2], step))
    return np.concatenate([contacts(part, lower).sum(-1) for part in parts], -1).round(_DIGITS)


def contacts(upper: Rectangles, lower: Rectangles) -> Shares:
    """The share of each upper box that rests on each lower one."""
    above, below = upper[..., :, None, :], lower[..., None, :, :]
    ends = np.minimum(above[..., :2] + above[..., 2:], below[..., :2] + below[..., 2:])
    sides = np.maximum(ends - np.maximum(above[..., :2], below[..., :2]), 0) / above[..., 2:]
    shares: Shares = sides[..., 0] * sides[..., 1]
    return shares


def merged(boxes: Sequence[Box]) -> list[Box]:
    """The same surface in fewer rectangles. A block of thousands of boxes becomes one."""
    joined = list(boxes)
    for _ in "xy":  # Each pass joins neighbours along y, and exchanges the axes.
        strips: list[list[int]] = []
        for x, dx, y, dy in sorted((x, dx, y, dy) for x, y, dx, dy in joined):
            if strips and (last := strips[-1])[:2] == [x, dx] and last[2] + last[3] == y:
                last[3] += dy
            else:
                strips.append([x, dx, y, dy])
        joined = [Box(y, x, dy, dx) for x, dx, y, dy in strips]
    return joined


def rectangles(boxes: Sequence[Box]) -> Rectangles:
    return np.array(boxes, dtype=float)
