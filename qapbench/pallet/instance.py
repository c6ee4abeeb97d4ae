"""A pallet, a box, and the limits on the load."""

import hashlib
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import lcm

from qapbench.core.errors import InputError
from qapbench.core.reading import Reading
from qapbench.pallet.bounds import upper_bound
from qapbench.pallet.floor import Box, Floor
from qapbench.pallet.sizes import Size, as_text, flag, quantity, size, size_text

MOST_IN_A_LAYER = 10_000
MOST_IN_A_LOAD = 1_000_000
OPTIONS = ("overhang", "box_weight", "max_weight", "upright")
"""Those that a column of a list of boxes may give too."""
ENTRY_OPTIONS = (*OPTIONS, "centre", "interlock")


@dataclass(frozen=True)
class Instance:
    """Sizes are exact, in the user's unit. `floors` restates them in whole numbers."""

    pallet: Size
    box: Size
    overhang: Fraction = Fraction(0)
    box_weight: Fraction | None = None
    max_weight: Fraction | None = None
    upright: bool = False
    centre: bool = False
    interlock: bool = False
    label: str = ""
    optimum: int | None = None
    """The most boxes, where that is known. Strategies never see it."""
    reading: Reading | None = field(default=None, compare=False, repr=False)
    """How its list was understood, if it came from one."""

    best_known = 0  # a run's cost is the overlap that it leaves

    @classmethod
    def checked(
        cls,
        pallet: object,
        box: object,
        overhang: object = 0,
        box_weight: object = None,
        max_weight: object = None,
        upright: object = False,
        centre: object = False,
        interlock: object = False,
    ) -> "Instance":
        """An instance from a user's values."""
        instance = cls(
            size(pallet, "pallet"),
            size(box, "box"),
            quantity(overhang, "overhang", may_be_zero=True),
            None if box_weight is None else quantity(box_weight, "box_weight"),
            None if max_weight is None else quantity(max_weight, "max_weight"),
            flag(upright, "upright") and len(size(box, "box")) == 3,  # It needs a height.
            flag(centre, "centre"),
            flag(interlock, "interlock") and len(size(box, "box")) == 3,
        )
        if len(instance.pallet) != len(instance.box):
            raise InputError("give a height for both the pallet and the box, or for neither")
        if max_weight is not None and box_weight is None:
            raise InputError("max_weight needs box_weight")
        instance._refuse_too_many()
        return instance

    def named(self, label: str, optimum: int | None = None) -> "Instance":
        return replace(self, label=label, optimum=optimum)

    @property
    def name(self) -> str:
        return self.label or self.spec

    @cached_property
    def spec(self) -> str:
        """The entry of `instances` that stands for it."""
        values = {key: value for key in ENTRY_OPTIONS if (value := getattr(self, key))}
        options = (f"{key}={'true' if v is True else as_text(v)}" for key, v in values.items())
        return ":".join([size_text(self.pallet), size_text(self.box), *options])

    @property
    def alone(self) -> str | None:
        """One of a list is loaded again from that, so that a report can say how it was read."""
        return None if self.reading else self.spec

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(f"pallet {self.spec}".encode()).hexdigest()

    @cached_property
    def n(self) -> int:
        """The most boxes in a layer if that is known, or else a bound on it."""
        return self.optimum or max(map(upper_bound, self.floors.values()), default=0)

    @property
    def has_heights(self) -> bool:
        return len(self.box) == 3

    @property
    def most_by_weight(self) -> int:
        if self.max_weight is None or self.box_weight is None:
            return MOST_IN_A_LOAD
        return min(self.max_weight // self.box_weight, MOST_IN_A_LOAD)

    @cached_property
    def scale(self) -> int:
        """The least factor that makes every length whole."""
        return lcm(*(length.denominator for length in (*self.pallet, *self.box, self.overhang)))

    @cached_property
    def deck(self) -> Box:
        """The pallet's top, in scaled lengths."""
        return Box(0, 0, *(int(side * self.scale) for side in self.pallet[:2]))

    @property
    def needs_arranging(self) -> bool:
        """If not, its load is layers of one kind, as the strategy lays them."""
        return bool(self.overhang or self.centre or self.interlock or len(self.floors) > 1)

    @cached_property
    def headroom(self) -> int:
        """The scaled height of the load. Without heights, it and the box count as 1 high."""
        return int(self.pallet[2] * self.scale) if self.has_heights else 1

    @cached_property
    def upright_height(self) -> int:
        """The scaled height of a layer whose boxes are not tipped."""
        return int(self.box[2] * self.scale) if self.has_heights else 1

    @cached_property
    def floors(self) -> dict[int, Floor]:
        """For each face on which the box may stand, the floor by the height of its layer."""
        length, width = (int((side + 2 * self.overhang) * self.scale) for side in self.pallet[:2])
        sides = [int(side * self.scale) for side in self.box]
        if not self.has_heights:
            return {1: Floor(length, width, max(sides), min(sides))}
        faces = {
            sides[up]: sides[:up] + sides[up + 1 :] for up in (2, 1, 0)[: 1 if self.upright else 3]
        }
        return {
            height: Floor(length, width, max(face), min(face))
            for height, face in faces.items()
            if height <= self.headroom
        }

    def _refuse_too_many(self) -> None:
        for height, floor in self.floors.items():
            # The grid is counted first, as that takes no time however small the box.
            if floor.grid_count() > MOST_IN_A_LAYER or upper_bound(floor) > MOST_IN_A_LAYER:
                limit = f"{MOST_IN_A_LAYER:,} boxes a layer"
            elif upper_bound(floor) * self.headroom > MOST_IN_A_LOAD * height:
                limit = f"{MOST_IN_A_LOAD:,} boxes a load"
            else:
                continue
            raise InputError(f"{self.spec} is over the limit of {limit}; do the units agree?")
