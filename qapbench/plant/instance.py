"""A plant, and what each of its plans costs."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from qapbench.core.reading import Reading
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.data.names import Side

Locations = Sequence[int]
"""A plan: the location of each department, from 0."""


class Rule(NamedTuple):
    """One rule, as a user would name it."""

    key: Literal["capacities", "fixed", "forbidden", "apart", "near", "max_moves"]
    departments: tuple[int, ...] = ()
    locations: tuple[int, ...] = ()
    limit: float = 0
    """A distance, or a number of moves."""


@dataclass(frozen=True, eq=False)
class Plant:
    """The three matrices are all of integers, or all of floats."""

    name: str
    flow: Matrix
    distance: Matrix
    linear: Matrix
    departments: Side
    locations: Side
    sizes: Matrix
    capacities: Matrix
    rules: Sequence[Rule] = (Rule("capacities"),)
    current: Locations | None = None
    alternatives: int = 1
    best_known: int | None = None
    reading: Reading | None = None

    @property
    def n(self) -> int:
        return self.departments.count

    @property
    def max_moves(self) -> int | None:
        return next((int(rule.limit) for rule in self.rules if rule.key == "max_moves"), None)

    @cached_property
    def spans(self) -> Matrix:
        """The distances as they are compared, so that 0.4 - 0.1 equals 0.3."""
        return significant(self.distance) if self.distance.dtype.kind == "f" else self.distance

    @cached_property
    def digest(self) -> str:
        facts = ["plant", self.linear.shape, self.rules, self.current, self.alternatives]
        content = hashlib.sha256(json.dumps([*facts, self.flow.dtype.kind]).encode())
        for array in (self.flow, self.distance, self.linear, self.sizes, self.capacities):
            content.update(array.astype(f"<{array.dtype.kind}8").tobytes())
        return content.hexdigest()

    def cost(self, plan: Locations) -> int | float:
        total = (self.flow * self.distance[np.ix_(plan, plan)]).sum()
        cost: int | float = (total + self.linear[np.arange(self.n), plan].sum()).item()
        return cost

    def loads(self, plan: Locations) -> Matrix:
        """The space that is taken at each location."""
        return np.bincount(plan, self.sizes, self.locations.count)

    def moved(self, plan: Locations) -> list[int]:
        """The departments that are not where they are today."""
        return (
            []
            if self.current is None
            else [i for i, at in enumerate(plan) if at != self.current[i]]
        )


def significant(values: Matrix) -> Matrix:
    """Rounded to 12 digits. Whole numbers stay as they are."""
    places = np.clip(11 - np.floor(np.log10(np.abs(values) + (values == 0))), 0, 22)
    rounded: Matrix = np.rint(values * 10**places) / 10**places
    return np.where(np.abs(values) < 1e-9, values, rounded)
