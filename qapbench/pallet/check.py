"""Checks a load against its instance, with code that the strategies do not use."""

from collections.abc import Sequence
from itertools import pairwise

from qapbench.pallet.floor import Box
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier, count_boxes


def check_load(instance: Instance, tiers: Sequence[Tier]) -> None:
    """Raises ValueError unless the boxes are the right ones, within the limits, and apart."""
    scale = instance.scale
    shape = sorted(int(side * scale) for side in instance.box)
    low = int(-instance.overhang * scale)
    right, top = (int((side + instance.overhang) * scale) for side in instance.pallet[:2])
    for height, boxes in dict.fromkeys((tier.height, tuple(tier.boxes)) for tier in tiers):
        if instance.upright and height != int(instance.box[2] * scale):
            raise ValueError("a layer's boxes are not upright")
        upright = [height] if instance.has_heights else []
        for number, (x, y, dx, dy) in enumerate(boxes, 1):
            if sorted([dx, dy, *upright]) != shape:
                raise ValueError(f"box {number} has the wrong size")
            if min(x, y) < low or x + dx > right or y + dy > top:
                raise ValueError(f"box {number} reaches outside the pallet")
        if total_overlap(boxes):
            raise ValueError("boxes overlap")
    if sum(tier.layers * tier.height for tier in tiers) > instance.headroom:
        raise ValueError("the load is too high")
    weight = count_boxes(tiers) * (instance.box_weight or 0)
    if instance.max_weight and weight > instance.max_weight:
        raise ValueError("the load is too heavy")


def check_support(instance: Instance, tiers: Sequence[Tier], claimed: float) -> None:
    """Raises ValueError unless that is the least share of any box's base that is carried."""
    length, width = (int(side * instance.scale) for side in instance.pallet[:2])
    layers = [(Box(0, 0, length, width),), *(tuple(tier.boxes) for tier in tiers)]
    least = min((_least_share(*pair) for pair in set(pairwise(layers))), default=1)
    if not abs(least - claimed) < 1e-6:
        raise ValueError(f"the least support is {least:.6g}, not {claimed}")


def _least_share(lower: Sequence[Box], upper: Sequence[Box]) -> float:
    """It sweeps along the axis with more corners, so that a box meets few of those beneath."""
    if len({box.x for box in upper}) < len({box.y for box in upper}):
        lower, upper = ([Box(y, x, dy, dx) for x, y, dx, dy in each] for each in (lower, upper))
    ahead, least = sorted(lower, reverse=True), 1.0
    near: list[Box] = []
    for x, y, dx, dy in sorted(upper):
        while ahead and ahead[-1].x < x + dx:
            near.append(ahead.pop())
        near = [box for box in near if box.x + box.dx > x]
        area = sum(
            (min(x + dx, u + du) - max(x, u)) * (min(y + dy, v + dv) - max(y, v))
            for u, v, du, dv in near
            if v < y + dy and y < v + dv and u < x + dx
        )
        least = min(least, area / (dx * dy))
    return least


def total_overlap(boxes: Sequence[Box]) -> int:
    """The total area that pairs of boxes share. It sweeps along the axis with more corners."""
    if len({box.x for box in boxes}) < len({box.y for box in boxes}):
        boxes = [Box(y, x, dy, dx) for x, y, dx, dy in boxes]
    total = 0
    crossed: list[tuple[int, int, int]] = []
    for x, y, dx, dy in sorted(boxes):
        crossed = [edges for edges in crossed if edges[0] > x]
        for right, bottom, top in crossed:
            if bottom < y + dy and y < top:
                total += (min(right, x + dx) - x) * (min(top, y + dy) - max(bottom, y))
        crossed.append((x + dx, y, y + dy))
    return total
