"""One matrix of an instance, as a table gave it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from qapbench.files.words import words_of
from qapbench.qap.data.matrices import LabelledMatrix, Matrix, Names
from qapbench.qap.data.number_type import is_whole, narrowed

Role = Literal["flow", "distance"]
_SPACE = set("capacity capacities size sizes area areas space sqm sqft flache kapazitat".split())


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


def is_of_space(heading: str) -> bool:
    words = words_of(heading)
    return not _SPACE.isdisjoint(words) or "sq" in words or words[-2:] in (("m", "2"), ("ft", "2"))


def space_hint(role: Role, left_out: Sequence[str]) -> str:
    """Names the key that would use a column of areas."""
    key = "sizes" if role == "flow" else "capacities"
    found = list(filter(is_of_space, left_out))
    return f" ('{key}={found[0]}' would use it)" if found else ""
