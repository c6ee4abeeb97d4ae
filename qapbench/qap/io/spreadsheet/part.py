"""One matrix of an instance, as a table gave it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from qapbench.files.words import words_of
from qapbench.qap.data.matrices import LabelledMatrix, Matrix, Names
from qapbench.qap.data.number_type import is_whole, narrowed

Role = Literal["flow", "distance"]
_MOST_PLACES = 9
SPACE = set("capacity capacities size sizes area areas space sqm sqft flache kapazitat".split())


@dataclass(frozen=True)
class Part:
    values: Matrix
    names: Names | None
    form: str
    """Such as `a from-to list`."""
    points: Matrix | None = None

    def labelled(self, role: Role) -> LabelledMatrix:
        values = narrowed(self.values) if is_whole(self.values) else self.values
        return LabelledMatrix(role, values, self.names, self.names)


def as_whole(values: Matrix) -> tuple[Matrix, float]:
    """Short decimals as whole numbers, and their factor, so that 0.1 + 0.2 can be 0.3."""
    for places in range(_MOST_PLACES + 1):
        scaled = np.rint(values * 10.0**places)
        if (scaled / 10.0**places == values).all():
            return scaled, 10.0**places
    return values, 1


def space_hint(role: Role, left_out: Sequence[str]) -> str:
    """Names the key that would use a column of areas."""
    key = "sizes" if role == "flow" else "capacities"
    found = [name for name in left_out if not SPACE.isdisjoint(words_of(name))]
    return f" ('{key}={found[0]}' would use it)" if found else ""
