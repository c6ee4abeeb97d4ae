"""Facilities and locations by index or by label."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from qapbench.core.errors import InputError, listed, unknown
from qapbench.files.words import folded, label
from qapbench.qap.data.instance import Instance, Permutation, completed
from qapbench.qap.data.matrices import Names

Pairs = Iterable[tuple[Any, Any]]


class TableNumber(int):
    """An integer in a pandas object, which may as well be meant for a label as for an index."""


@dataclass(frozen=True)
class Side:
    """The facilities, or the locations. Without labels, they are known by 1-based numbers."""

    kind: str
    count: int
    given: Names | None

    @cached_property
    def labels(self) -> Names:
        return self.given or tuple(map(str, range(1, self.count + 1)))

    def find(self, name: str) -> int | None:
        """Case and spacing count only where they tell two labels apart."""
        return self._indices.get(name, self._indices.get(folded(label(name))))

    def index(self, entry: object, what: str) -> int:
        """An integer is an index, and a string a label."""
        if isinstance(entry, str):
            if (found := self.find(entry)) is None:
                raise InputError(f"{what}: {unknown(self.kind, entry, self.labels)}")
            return found
        if isinstance(entry, list | tuple):
            raise InputError(f"{what}: one {self.kind} is needed here, not {entry!r:.40}")
        is_open = isinstance(entry, TableNumber) and self.given
        if is_open and self.find(str(entry)) not in (None, entry):
            raise InputError(
                f"{what}: {entry} could be the {self.kind} of that name, or an index from 0; give "
                "names as text, as with astype(str), or indices in a list or a dict"
            )
        if not isinstance(entry, Integral) or not 0 <= int(entry) < self.count:
            raise InputError(
                f"{what}: a {self.kind} is a number from 0 to {self.count - 1}, or a label; "
                f"not {entry!r:.40}"
            )
        return int(entry)

    def indices(self, entries: Any, what: str) -> set[int]:
        """Of one entry, or of several."""
        return {
            self.index(entry, what) for entry in (entries if is_several(entries) else [entries])
        }

    @cached_property
    def _indices(self) -> dict[str, int]:
        loose = {folded(label(name)): at for at, name in enumerate(self.labels)}
        exact = {name: at for at, name in enumerate(self.labels)}
        return loose | exact if len(loose) == self.count else exact


def is_several(entries: object) -> bool:
    return isinstance(entries, Iterable) and not isinstance(entries, str)


def sides_of(instance: Instance) -> tuple[Side, Side]:
    facilities = Side("facility", instance.facilities, instance.facility_names)
    return facilities, Side("location", instance.n, instance.location_names)


def permutation_of(instance: Instance, layout: Any, what: str) -> Permutation:
    """All n entries, from the facilities' locations in order or as `{facility: location}`."""
    is_list = isinstance(layout, list | tuple) or (isinstance(layout, np.ndarray) and layout.ndim)
    if is_list and len(layout) and isinstance(layout[0], str):
        locations = sides_of(instance)[1]
        layout = [locations.index(entry, what) for entry in layout]
    elif not is_list and isinstance(layout, Mapping):
        layout = in_order(*sides_of(instance), list(layout.items()), what)
    try:
        return completed(instance, layout)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def placements(
    facilities: Side, locations: Side, pairs: Pairs, what: str, *, may_share: bool = False
) -> dict[int, int]:
    """The location of each facility that is named."""
    placed: dict[int, int] = {}
    holder: dict[int, Any] = {}
    for who, where in pairs:
        facility, location = facilities.index(who, what), locations.index(where, what)
        if placed.get(facility) == location:
            continue
        if facility in placed:
            raise InputError(f"{what}: {who} is given two locations")
        if location in holder and not may_share:
            raise InputError(
                f"{what}: facilities {holder[location]} and {who} share location {where}"
            )
        placed[facility], holder[location] = location, who
    return placed


def in_order(
    facilities: Side, locations: Side, pairs: Pairs, what: str, *, may_share: bool = False
) -> list[int]:
    placed = placements(facilities, locations, pairs, what, may_share=may_share)
    if missing := [name for at, name in enumerate(facilities.labels) if at not in placed]:
        raise InputError(f"{what}: there is no location for {listed(missing)}")
    return [placed[at] for at in range(facilities.count)]
