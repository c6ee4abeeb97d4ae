"""The height problem: how many layers of each kind, an unbounded knapsack."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qapbench.pallet.bounds import upper_bound
from qapbench.pallet.floor import Box
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier

Heights = NDArray[Any]
_MOST_TRIES = 64  # numbers of upright layers. Only a load of more layers than this can miss one.
_MOST_STACKS = 8


def most_boxes(instance: Instance, counts: Mapping[int, int]) -> int:
    """The number of boxes in the best stack. `counts` gives those in a layer, by its height."""
    if not instance.has_heights:
        return min(counts[1], instance.most_by_weight)
    stack = best_stack(counts, instance.headroom, instance.most_by_weight)
    return min(sum(counts[height] * stack[height] for height in stack), instance.most_by_weight)


def is_best_as_a_grid(instance: Instance) -> bool:
    """Whether upright layers in a plain grid reach the bound, so that no other layer is used."""
    upright, floors = instance.upright_height, instance.floors
    grids = instance.headroom // upright * floors[upright].grid_count() if upright in floors else 0
    return grids >= most_boxes(instance, {h: upper_bound(floor) for h, floor in floors.items()})


def stacked(instance: Instance, layers: Mapping[int, Sequence[Box]]) -> list[Tier]:
    """The best stack, densest layers first. A weight limit may leave the top one incomplete."""
    if not instance.has_heights:
        return [Tier(1, 1, boxes)] if (boxes := layers[1][: instance.most_by_weight]) else []
    counts = {height: len(boxes) for height, boxes in layers.items()}
    return _tiers(instance, layers, _least_tipped(instance, counts))


def equal_stacks(instance: Instance, layers: Mapping[int, Sequence[Box]]) -> Iterator[list[Tier]]:
    """A few stacks that hold as many boxes as the best, those with most upright layers first."""
    counts = {height: len(boxes) for height, boxes in layers.items() if boxes}
    wanted, room = most_boxes(instance, counts), instance.headroom
    *firsts, last = sorted(counts, key=lambda height: height != instance.upright_height)
    most = (min(room // height, _layers_for(wanted, counts[height])) for height in firsts)

    def stacks() -> Iterator[dict[int, int]]:
        for numbers in islice(product(*(range(n, -1, -1) for n in most)), _MOST_TRIES**2):
            stack = dict(zip(firsts, numbers, strict=True))
            lacking = wanted - sum(counts[height] * stack[height] for height in firsts)
            stack[last] = max(0, _layers_for(lacking, counts[last]))
            spare = stack[last] * counts[last] - lacking
            is_lean = all(spare < counts[height] for height in stack if stack[height])
            if is_lean and sum(height * stack[height] for height in stack) <= room:
                yield stack

    return (_tiers(instance, layers, stack) for stack in islice(stacks(), _MOST_STACKS))


def _tiers(
    instance: Instance, layers: Mapping[int, Sequence[Box]], stack: Mapping[int, int]
) -> list[Tier]:
    allowed, upright = instance.most_by_weight, instance.upright_height
    whole, top = [], []
    for height in sorted(stack, key=lambda h: (h != upright, h / len(layers[h]))):
        boxes = layers[height]
        placed = min(stack[height] * len(boxes), allowed)
        full, rest = divmod(placed, len(boxes))
        whole.append(Tier(full, height, boxes))
        top.append(Tier(1, height, boxes[:rest]))
        allowed -= placed
    whole.sort(key=lambda tier: tier.height / len(tier.boxes))
    return [tier for tier in whole + top if tier.layers and tier.boxes]


def _least_tipped(instance: Instance, counts: Mapping[int, int]) -> dict[int, int]:
    """Of the stacks that hold the most boxes, one with the most upright layers."""
    room, upright = instance.headroom, instance.upright_height
    best = best_stack(counts, room, instance.most_by_weight)
    wanted = min(sum(counts[height] * best[height] for height in best), instance.most_by_weight)
    others = {height: count for height, count in counts.items() if count and height != upright}
    if not counts.get(upright):
        return best
    density = max((Fraction(count, height) for height, count in others.items()), default=0)
    most = min(room // upright, _layers_for(wanted, counts[upright]))
    rests = (
        (layers, room - layers * upright, max(0, wanted - layers * counts[upright]))
        for layers in range(most, best.get(upright, 0), -1)
    )
    hopeful = (rest for rest in rests if rest[1] * density >= rest[2])
    for layers, left, lacking in islice(hopeful, _MOST_TRIES):
        rest = best_stack(others, left, lacking) if lacking else {}
        if sum(others[height] * rest[height] for height in rest) >= lacking:
            return {upright: layers} | rest
    return best


def best_stack(counts: Mapping[int, int], headroom: int, enough: int) -> dict[int, int]:
    """The number of layers of each height in the lowest stack that holds the most boxes.

    `counts` gives the boxes in a layer by its height. Boxes beyond `enough` count for nothing.
    """
    kinds = {height: count for height, count in counts.items() if count}
    if len(kinds) <= 1:
        return {h: min(headroom // h, _layers_for(enough, count)) for h, count in kinds.items()}

    # lowest[k][b] is the least height in which the first k kinds hold b boxes or more.
    most = min(enough, max(headroom * count // height for height, count in kinds.items()))
    exact = np.int64 if headroom * (most + 2) < 2**62 else object
    lowest = [np.full(most + 1, headroom + 1, dtype=exact)]
    lowest[0][0] = 0
    for height, count in kinds.items():
        lowest.append(_with_kind(lowest[-1], height, count))

    boxes = int(np.flatnonzero(lowest.pop() <= headroom)[-1])
    stack = {}
    for height, count in reversed(kinds.items()):
        layers = np.arange(_layers_for(boxes, count) + 1)
        rest = np.maximum(boxes - layers * count, 0)
        stack[height] = int(np.argmin(lowest.pop()[rest] + layers.astype(exact) * height))
        boxes = int(rest[stack[height]])
    return {height: stack[height] for height in kinds if stack[height]}


def _with_kind(lowest: Heights, height: int, count: int) -> Heights:
    """Updates the least heights for one more kind of layer, which holds `count` boxes."""
    # In a table with `count` columns, adding a layer is one step down a column.
    table = np.zeros((1 + _layers_for(len(lowest), count), count), dtype=lowest.dtype)
    entries = slice(count, count + len(lowest))  # the first row stands for fewer than no boxes
    table.reshape(-1)[entries] = lowest
    steps = np.arange(len(table)).astype(lowest.dtype)[:, None] * height
    improved: Heights = np.minimum.accumulate(table - steps) + steps
    return improved.reshape(-1)[entries]


def _layers_for(boxes: int, count: int) -> int:
    return -(-boxes // count)
