from collections.abc import Sequence

from numpy.typing import ArrayLike

from qapbench._kernels.search.tabu import TabuSearch
from qapbench.qap.solvers.auto.landscape import Landscape

class Population:
    def __init__(
        self,
        walker: TabuSearch,
        swaps: int,
        landscape: Landscape,
        members: Sequence[tuple[int, list[int]]] = (),
    ) -> None: ...
    def export(self) -> list[tuple[int, list[int]]]: ...
    def add(self, start: ArrayLike) -> bool: ...
    def breed(self, children: int, spacing: int, regional: float) -> bool: ...
