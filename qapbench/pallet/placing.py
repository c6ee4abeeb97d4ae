"""Moves the boxes of layers: to their place on the deck, into their mirror images, or apart."""

from collections.abc import Sequence

from qapbench.pallet.floor import Box
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier

TURNS = range(4)
"""Bit 0 mirrors x, and bit 1 mirrors y. Both together are half a turn."""


def outline(boxes: Sequence[Box]) -> Box:
    """The smallest rectangle around the boxes."""
    left, bottom = min(box.x for box in boxes), min(box.y for box in boxes)
    right, top = max(x + dx for x, _, dx, _ in boxes), max(y + dy for _, y, _, dy in boxes)
    return Box(left, bottom, right - left, top - bottom)


def outlines(tiers: Sequence[Tier]) -> dict[int, Box]:
    """By the layers' height, so that a partial layer moves with the full ones of its kind."""
    return {
        height: outline([box for tier in tiers if tier.height == height for box in tier.boxes])
        for height in {tier.height for tier in tiers}
    }


def offsets(instance: Instance, tiers: Sequence[Tier]) -> dict[int, tuple[int, int]]:
    """How far each kind of layer moves from its floor to the deck, by its height.

    Along a side that the load overhangs, every layer is centred, so that it overhangs evenly.
    """
    frames = outlines(tiers)
    if not instance.overhang and not instance.centre:
        return dict.fromkeys(frames, (0, 0))

    def offset(frame: Box, axis: int) -> int:
        side = instance.deck[axis + 2]
        is_centred = instance.centre or any(each[axis + 2] > side for each in frames.values())
        return (side - frame[axis + 2]) // 2 * is_centred - frame[axis]

    return {height: (offset(frame, 0), offset(frame, 1)) for height, frame in frames.items()}


def placed(instance: Instance, tiers: Sequence[Tier]) -> list[Tier]:
    moves = offsets(instance, tiers)
    return [tier._replace(boxes=shifted(tier.boxes, *moves[tier.height])) for tier in tiers]


def shifted(boxes: Sequence[Box], right: int, up: int) -> Sequence[Box]:
    return [Box(x + right, y + up, dx, dy) for x, y, dx, dy in boxes] if right or up else boxes


def turned(boxes: Sequence[Box], frame: Box, turn: int) -> list[Box]:
    """The boxes after one of the `TURNS`, which leaves the frame where it is."""
    across, up = 2 * frame.x + frame.dx, 2 * frame.y + frame.dy
    return [
        Box(across - x - dx if turn & 1 else x, up - y - dy if turn & 2 else y, dx, dy)
        for x, y, dx, dy in boxes
    ]


def spread(deck: Box, tiers: Sequence[Tier]) -> list[Tier]:
    """The same patterns with wider gaps, so that each covers all of the deck that the load does."""
    frames = outlines(tiers)
    x, y, dx, dy = outline([*frames.values()])
    covered = Box(max(x, 0), max(y, 0), min(dx, deck.dx), min(dy, deck.dy))
    wider = {height: outline([frame, covered]) for height, frame in frames.items()}
    return [
        Tier(layers, height, [_stretched(box, frames[height], wider[height]) for box in boxes])
        for layers, height, boxes in tiers
    ]


def _stretched(box: Box, frame: Box, wider: Box) -> Box:
    """A box moves no less than any that lies wholly before it, so the two stay apart."""

    def start(axis: int) -> int:
        before, beside = box[axis] - frame[axis], frame[axis + 2] - box[axis + 2]
        slack = wider[axis + 2] - frame[axis + 2]
        return wider[axis] + before + (slack * before // beside if beside else slack // 2)

    return Box(start(0), start(1), box.dx, box.dy)
