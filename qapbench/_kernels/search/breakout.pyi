from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search

class BreakoutSearch:
    best: list[int]
    best_cost: int
    def __init__(
        self, search: Search, jump: float, patience: int, least_directed: float
    ) -> None: ...
    def run(self, start: ArrayLike, swaps: int = ...) -> bool: ...
