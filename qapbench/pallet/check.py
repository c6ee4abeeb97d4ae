"""Checks a load against its instance, with code that the strategies do not use."""

from collections.abc import Sequence

from qapbench.pallet.floor import Box
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier, count_boxes


def check_load(instance: Instance, tiers: Sequence[Tier]) -> None:
    """Raises ValueError unless the boxes are the right ones, within the limits, and apart."""
    scale = instance.scale
    shape = sorted(int(side * scale) for side in instance.box)
    low = int(-instance.overhang * scale)
    right, top = (int((side + instance.overhang) * scale) for side in instance.pallet[:2])
    for _, height, boxes in tiers:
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
