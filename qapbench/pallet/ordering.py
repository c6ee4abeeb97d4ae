"""The order and the turns of a load's layers that give the best least support."""

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import groupby
from typing import NamedTuple

import numpy as np

from qapbench.pallet.floor import Box
from qapbench.pallet.layout import Tier
from qapbench.pallet.placing import TURNS, outlines, turned
from qapbench.pallet.support import Rectangles, carried, contacts, merged, rectangles

STEADY = 0.75
"""The support that is usually asked of a box."""

_MOST_RUNS = 2  # of one tier's layers
_MOST_PAIRS = 500_000  # of a box and a rectangle beneath it
_BRIDGING = 0.1  # the share of its base that a bonded box has beyond its main support
_MOST_SAMPLED = 100  # boxes of a layer, to judge its bond


class Layer(NamedTuple):
    """The number of a tier, and one of the `TURNS`."""

    tier: int
    turn: int


class Ordering:
    """The ways to stack the layers of these tiers. A stack lists its layers from the bottom."""

    def __init__(self, deck: Box, tiers: Sequence[Tier]) -> None:
        self._tiers, self._deck, frames = tiers, rectangles([deck]), outlines(tiers)
        self._frames = [frames[tier.height] for tier in tiers]
        self._boxes = [self._in_each_turn(at, tier.boxes) for at, tier in enumerate(tiers)]
        self._tops = [self._in_each_turn(at, merged(tier.boxes)) for at, tier in enumerate(tiers)]
        self._tables: dict[tuple[int | None, int], list[list[float]]] = {}

    @property
    def is_affordable(self) -> bool:
        """Only many scattered boxes are too much work, since a block's top is one rectangle."""
        boxes, tops = (max(each.shape[1] for each in part) for part in (self._boxes, self._tops))
        return bool(boxes * tops <= _MOST_PAIRS)

    def best(self) -> list[Layer]:
        """The stack with the best least support. If none is better, it is the given one."""
        given = [Layer(at, 0) for at, tier in enumerate(self._tiers) for _ in range(tier.layers)]
        return self.better_than(self.support(given)) or given

    def better_than(self, to_beat: float) -> list[Layer]:
        """The stack with the best least support, or no layers if it does not beat this one."""
        if to_beat == 1 or not (found := self._search(to_beat, 1)):
            return []
        # Once the best support is known, a second search finds the plainest way to it.
        runs = self._search(to_beat, self.support(found))
        spare = [tier.layers for tier in self._tiers]
        for run in runs:
            spare[run.tier] -= 1
        stack = []
        for run in runs:
            stack += [run] * (1 + spare[run.tier])
            spare[run.tier] = 0
        return stack

    def interlocked(self, stack: list[Layer]) -> list[Layer]:
        """Mirrors every second layer of a kind, where that bonds boxes and leaves them steady."""
        needed, end = min(self.support(stack), STEADY), 0
        for _, same in groupby(stack, key=lambda layer: self._tiers[layer.tier].height):
            start, end = end, end + len([*same])
            ways = self._alternations(stack, start, end) if end - start > 1 else ()
            stack = next((way for way in ways if self.support(way) >= needed), stack)
        return stack

    def support(self, stack: Sequence[Layer]) -> float:
        pairs = set(zip(stack, [None, *stack], strict=False))
        return min(self._rests(layer, on) for layer, on in pairs)

    def tiers(self, stack: Sequence[Layer]) -> list[Tier]:
        boxes = {
            (at, turn): turned(self._tiers[at].boxes, self._frames[at], turn)
            for at, turn in set(stack)
        }
        return [
            Tier(len([*run]), self._tiers[layer.tier].height, boxes[layer])
            for layer, run in groupby(stack)
        ]

    def _search(self, to_beat: float, enough: float) -> list[Layer]:
        """A widest path, with a layer for each run of equal ones, or none if none beats that.

        Support beyond `enough` counts for nothing. Ties go to the fewest turns, and then runs.
        """
        queue: list[tuple[float, int, int, list[Layer]]] = [(-enough, 0, 0, [])]
        seen = set()
        while queue:
            least, turns, _, runs = heappop(queue)
            used, top = Counter(run.tier for run in runs), runs[-1] if runs else None
            if len(used) == len(self._tiers):
                return runs
            if (state := (top, *sorted(used.items()))) in seen:
                continue
            seen.add(state)
            for at, tier in enumerate(self._tiers):
                for turn in TURNS if used[at] < min(tier.layers, _MOST_RUNS) else ():
                    layer = Layer(at, turn)
                    if layer != top and (share := min(-least, self._rests(layer, top))) > to_beat:
                        heappush(queue, (-share, turns + bool(turn), len(runs), [*runs, layer]))
        return []

    def _alternations(self, stack: list[Layer], start: int, end: int) -> Iterator[list[Layer]]:
        """The stacks with every second layer of this stretch turned, the best bonded first."""
        boxes = max((self._boxes[layer.tier] for layer in stack[start:end]), key=np.size)
        sample = boxes[:, :: 1 + boxes.shape[1] // _MOST_SAMPLED]
        shares = [contacts(sample[turn], boxes[0]) for turn in TURNS]
        bonded = [((each.sum(1) - each.max(1)).round(9) >= _BRIDGING).sum() for each in shares]
        for turn in sorted(filter(bonded.__getitem__, TURNS), key=lambda turn: -bonded[turn]):
            others = [Layer(at, own ^ turn) for at, own in stack]
            for first in start + 1, start:
                mixed = stack[:end]
                mixed[first:end:2] = others[first:end:2]
                yield from (mixed + above[end:] for above in (stack, others))

    def _rests(self, layer: Layer, on: Layer | None) -> float:
        """The least support of a layer on another, or on the deck."""
        key = on.tier if on else None, layer.tier
        if key not in self._tables:
            below = self._tops[on.tier] if on else self._deck[None]
            self._tables[key] = carried(self._boxes[layer.tier], below[:, None]).min(-1).tolist()
        return self._tables[key][on.turn if on else 0][layer.turn]

    def _in_each_turn(self, at: int, boxes: Sequence[Box]) -> Rectangles:
        each, (x, y, dx, dy) = np.tile(rectangles(boxes), (4, 1, 1)), self._frames[at]
        each[1::2, :, 0] = float(2 * x + dx) - each[0, :, 0] - each[0, :, 2]
        each[2:, :, 1] = float(2 * y + dy) - each[0, :, 1] - each[0, :, 3]
        return each
