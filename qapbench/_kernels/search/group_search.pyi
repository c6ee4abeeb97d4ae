from collections.abc import Sequence

from numpy.typing import ArrayLike

from qapbench._kernels.search.tabu import TabuSearch

class GroupSearch:
    def __init__(
        self,
        walker: TabuSearch,
        leaves: Sequence[int],
        groups: Sequence[tuple[bool, int, int, int, int]],
    ) -> None: ...
    def run(self, start: ArrayLike, floor: float, hot: float, cold: float) -> None: ...
