from typing import Any

from numpy.typing import NDArray

from qapbench._kernels.search import Search

class Exploration:
    def __init__(
        self,
        search: Search,
        matrices: NDArray[Any],
        classes: list[int],
        symmetries: list[list[list[int]]],
        incumbent: float,
        margin: float,
    ) -> None: ...
    def raise_floor(self, bound: float) -> None: ...
    def go_on(self, nodes: float, seconds: float) -> int | float | None: ...
