"""A loaded pallet."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from qapbench.pallet.floor import Box
from qapbench.pallet.instance import Instance
from qapbench.pallet.sizes import as_text
from qapbench.pallet.support import least_support

Coordinates = tuple[int | float, ...]


class Tier(NamedTuple):
    """Identical layers, one on another, in the instance's scaled lengths."""

    layers: int
    height: int
    boxes: Sequence[Box]


@dataclass(frozen=True)
class Layout:
    """The boxes on a loaded pallet, as :func:`solve` returns them.

    Attributes
    ----------
    count : int
        The number of boxes placed.
    upper_bound : int
        No layout holds more boxes than this. With heights, the bound covers only loads in layers,
        where all the boxes of a layer stand on the same face.

    Examples
    --------
    >>> import qapbench.pallet
    >>> qapbench.pallet.solve((120, 100), (26, 15), iterations=10_000)
    Layout(count=29, upper_bound=29)
    """

    count: int
    upper_bound: int
    _instance: Instance = field(repr=False)
    _tiers: Sequence[Tier] = field(repr=False)

    @property
    def optimal(self) -> bool:
        """Whether the count is proved to be the most, because it equals the upper bound.

        A layout for which this is false may still be optimal.

        Examples
        --------
        >>> import qapbench.pallet
        >>> qapbench.pallet.solve((120, 100), (26, 15), iterations=10_000).optimal
        True
        >>> qapbench.pallet.solve((120, 100), (26, 15), iterations=0).optimal
        False
        """
        return self.count == self.upper_bound

    @cached_property
    def least_support(self) -> float:
        """The least share of any box's base, from 0 to 1, that rests on boxes or on the deck.

        Examples
        --------
        >>> import qapbench.pallet
        >>> qapbench.pallet.solve((108, 40), (60, 40), overhang=6, iterations=10_000).least_support
        0.9
        """
        return support_of(self._tiers, self._instance)

    @cached_property
    def boxes(self) -> list[Coordinates]:
        """Each box as `(x, y, dx, dy)`, or with heights as `(x, y, z, dx, dy, dz)`.

        A box reaches from x to x + dx, and likewise along the other axes. The origin is a corner
        of the pallet, so a box that overhangs may have negative coordinates. The numbers are
        integers if all the sizes were, and otherwise the floats nearest the exact values.

        Examples
        --------
        >>> import qapbench.pallet
        >>> qapbench.pallet.solve((120, 40), (60, 40), iterations=10_000).boxes
        [(0, 0, 60, 40), (60, 0, 60, 40)]
        """
        scale = self._instance.scale
        if scale == 1:
            return list(self._scaled_boxes())
        return [tuple(length / scale for length in box) for box in self._scaled_boxes()]

    def _scaled_boxes(self) -> Iterator[tuple[int, ...]]:
        has_heights = self._instance.has_heights
        z = 0
        for layers, dz, boxes in self._tiers:
            for _ in range(layers):
                for x, y, dx, dy in boxes:
                    yield (x, y, z, dx, dy, dz) if has_heights else (x, y, dx, dy)
                z += dz


def count_boxes(tiers: Sequence[Tier]) -> int:
    return sum(tier.layers * len(tier.boxes) for tier in tiers)


def support_of(tiers: Sequence[Tier], instance: Instance) -> float:
    return least_support(instance.deck, [tier.boxes for tier in tiers])


def write_tiers(tiers: Sequence[Tier], instance: Instance) -> str:
    """The load as exact text: `(x,y,dx,dy)` for each box, or `LAYERS*HEIGHT: boxes; ...` in 3D."""

    @cache
    def decimal(length: int) -> str:
        return as_text(Fraction(length, instance.scale))

    number: Callable[[int], str] = str if instance.scale == 1 else decimal
    return "; ".join(
        (f"{layers}*{number(height)}: " if instance.has_heights else "")
        + " ".join(f"({','.join(map(number, box))})" for box in boxes)
        for layers, height, boxes in tiers
    )


def read_tiers(text: str, instance: Instance) -> list[Tier]:
    """The inverse of `write_tiers`."""

    def length(number: str) -> int:
        return int(number) if instance.scale == 1 else int(Fraction(number) * instance.scale)

    def tier(part: str) -> Tier:
        head, _, body = part.rpartition(":")
        layers, _, height = head.partition("*")
        boxes = [Box(*map(length, box[1:-1].split(","))) for box in body.split()]
        return Tier(int(layers), length(height), boxes) if head else Tier(1, 1, boxes)

    return [tier(part) for part in text.split(";") if part.strip()]
