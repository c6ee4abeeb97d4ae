from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search

class BreakoutSearch:
    best_cost: int
    best: list[int]
    def __init__(
        self,
        search: Search,
        jump: float,
        patience: int,
        least_directed: float,
        least_recent: float,
        strong: float,
    ) -> None: ...
    def run(self, start: ArrayLike, swaps: int = ..., steps: int = ...) -> bool: ...
