"""Placements that are pinned or forbidden."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.qap.data.instance import Instance, Matrix, Permutation
from qapbench.qap.data.names import placements, sides_of


@dataclass(frozen=True)
class Constraints:
    fixed: Mapping[int, int] = field(default_factory=dict)
    forbidden: Mapping[int, list[int]] = field(default_factory=dict)

    @classmethod
    def checked(cls, instance: Instance, fixed: object, forbidden: object) -> Self:
        """From a user's indices or labels. They are refused unless they can all hold."""
        facilities, locations = sides_of(instance)
        pins, bans = _pairs("fixed", fixed), dict[int, set[int]]()
        for who, places in _pairs("forbidden", forbidden):
            found = locations.indices(places, "forbidden")
            bans.setdefault(facilities.index(who, "forbidden"), set()).update(found)
        constraints = cls(
            placements(facilities, locations, pins, "fixed"),
            {facility: sorted(bans[facility]) for facility in sorted(bans) if bans[facility]},
        )
        if constraints.forbidden:
            constraints.repaired(instance, np.arange(instance.n))
        return constraints

    def __bool__(self) -> bool:
        return bool(self.fixed or self.forbidden)

    def as_data(self) -> dict[str, list[Any]]:
        """As JSON holds it: a list of pairs under each name."""
        return {name: sorted(map(list, pairs.items())) for name, pairs in vars(self).items()}

    def breakers(self, permutation: Permutation) -> list[int]:
        """The facilities that are where they may not be."""
        moved = {who for who, where in self.fixed.items() if permutation[who] != where}
        return sorted(
            moved | {who for who, bad in self.forbidden.items() if permutation[who] in bad}
        )

    def repaired(self, instance: Instance, permutation: Permutation) -> Permutation:
        """A permutation that keeps the constraints, and as much of this one as it easily can."""
        allowed = np.ones((instance.n, instance.n), bool)
        allowed[:, list(self.fixed.values())] = False
        for who, where in self.fixed.items():
            allowed[who] = np.arange(instance.n) == where
        for who, bad in self.forbidden.items():
            allowed[who, bad] = False
        placed = np.where(allowed[np.arange(instance.n), permutation], permutation, -1)
        for who in np.flatnonzero(placed < 0).tolist():
            _make_room(instance, allowed, placed, who)
        return placed


def _pairs(what: str, given: Any) -> list[tuple[Any, Any]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{what} must map facilities to locations, not {given!r:.60}")
    return list((given or {}).items())


def _make_room(instance: Instance, allowed: Matrix, placed: Permutation, first: int) -> None:
    """Places a facility along a shortest augmenting path. With none, the constraints conflict."""
    occupant, mover = np.full((2, instance.n), -1)
    occupant[placed[placed >= 0]] = np.flatnonzero(placed >= 0)
    queue = [first]
    for who in queue:
        reached = np.flatnonzero(allowed[who] & (mover < 0))
        mover[reached] = who
        for where in reached[occupant[reached] < 0][:1]:
            while where >= 0:
                placed[mover[where]], where = where, placed[mover[where]]
            return
        queue += occupant[reached].tolist()
    facilities, locations = sides_of(instance)
    stuck = [facilities.labels[who] for who in sorted(queue) if who < facilities.count]
    places = [locations.labels[where] for where in np.flatnonzero(mover >= 0)]
    fault = f"have only {listed(places, 12)} between them" if places else "has no location left"
    pinned = [facilities.labels[who] for who in range(facilities.count) if allowed[who].sum() == 1]
    pinned = [name for name in pinned if name not in stuck]
    hint = f"; {listed(pinned, 12)} can go nowhere else" if pinned else ""
    raise InputError(f"the constraints cannot all hold: {listed(stuck, 12)} {fault}{hint}")


class ConstrainedInstance(Instance):
    """An instance of a study. Its constraints are part of its digest, and so of each run's id."""

    def __init__(self, instance: Instance, constraints: Constraints) -> None:
        vars(self).update({k: v for k, v in vars(instance).items() if k != "digest"})
        self.constraints, self._free_digest = constraints, instance.digest
        self.best_known = None  # The constraints may rule out its permutation.

    @cached_property
    def digest(self) -> str:
        content = json.dumps([self._free_digest, self.constraints.as_data()])
        return hashlib.sha256(content.encode()).hexdigest()


def constrained(instance: Instance, fixed: object, forbidden: object) -> Instance:
    if not (fixed or forbidden):
        return instance
    try:
        constraints = Constraints.checked(instance, fixed, forbidden)
    except InputError as error:
        raise InputError(f"{instance.name}: {error}") from None
    return ConstrainedInstance(instance, constraints) if constraints else instance


def constraints_of(instance: Instance) -> Constraints:
    return instance.constraints if isinstance(instance, ConstrainedInstance) else Constraints()
