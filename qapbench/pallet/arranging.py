"""From a layer for each face to a load that stands, with as many boxes as the best stack."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations

from qapbench.pallet.floor import Box, Floor
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier
from qapbench.pallet.ordering import STEADY, Ordering
from qapbench.pallet.placing import outline, placed, shifted, spread
from qapbench.pallet.stacking import equal_stacks, stacked

Layers = Mapping[int, Sequence[Box]]

_MOST_REMADE = 200  # boxes in a layer
_MOST_ALTERNATIVES = 40


def arranged(instance: Instance, layers: Layers) -> list[Tier]:
    """The best stack, ordered and turned. With `interlock`, an unsteady one is rebuilt."""
    tiers = placed(instance, stacked(instance, layers))
    has_choice = len(tiers) > 1 or instance.interlock or instance.overhang
    if not (tiers and instance.has_heights and has_choice):
        return tiers
    ordering = Ordering(instance.deck, tiers)
    if not ordering.is_affordable:
        return tiers
    stack = ordering.best()
    least = ordering.support(stack)
    may_remake = instance.interlock and max(map(len, layers.values())) <= _MOST_REMADE
    if least < STEADY and len(tiers) > 1 and may_remake:
        for other in islice(_alternatives(instance, layers), _MOST_ALTERNATIVES):
            rival = Ordering(instance.deck, other)
            if found := rival.better_than(least):
                ordering, stack, least = rival, found, rival.support(found)
            if least >= STEADY:
                break
    return ordering.tiers(ordering.interlocked(stack) if instance.interlock else stack)


def _alternatives(instance: Instance, layers: Layers) -> Iterator[list[Tier]]:
    """Loads of the same count: other stacks, and then other patterns, each also with wider gaps."""
    for patterns in _pattern_sets(instance, layers):
        for stack in equal_stacks(instance, patterns):
            tiers = placed(instance, stack)
            yield from (tiers, spread(instance.deck, tiers))


def _pattern_sets(instance: Instance, layers: Layers) -> Iterator[Layers]:
    """These layers, and then each way to replace one that is in use by as many boxes."""
    yield layers
    for height in dict.fromkeys(tier.height for tier in stacked(instance, layers)):
        own, floor = layers[height], instance.floors[height]
        length, width = map(max, outline(own)[2:], instance.deck[2:])
        seen = {frozenset(own)}
        for boxes in _in_two_blocks(Floor(length, width, floor.long, floor.short)):
            if len(boxes) == len(own) and frozenset(boxes) not in seen:
                seen.add(frozenset(boxes))
                yield {**layers, height: boxes}


def _in_two_blocks(floor: Floor) -> Iterator[list[Box]]:
    """Each pattern of two grids, one beside the other or behind it, whose boxes lie differently."""

    def grid(length: int, width: int, dx: int, dy: int) -> list[Box]:
        xs, ys = range(0, length - dx + 1, dx), range(0, width - dy + 1, dy)
        return [Box(x, y, dx, dy) for x in xs for y in ys]

    length, width = floor.sides
    for dx, dy in permutations((floor.long, floor.short)):
        for cut in range(dx, length + 1, dx):
            yield [*grid(cut, width, dx, dy), *shifted(grid(length - cut, width, dy, dx), cut, 0)]
        for cut in range(dy, width + 1, dy):
            yield [*grid(length, cut, dx, dy), *shifted(grid(length, width - cut, dy, dx), 0, cut)]
