"""What a search found."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from qapbench.qap.instance import Permutation


@dataclass(frozen=True, eq=False)
class Result:
    permutation: Permutation
    """The 0-based location of each facility."""
    cost: int | float
    iterations: int
    """In the strategy's own unit."""
    seconds: float
    trace: NDArray[Any] = field(repr=False)
    """The improvements, as a structured array of `iteration`, `seconds` and `cost`."""
