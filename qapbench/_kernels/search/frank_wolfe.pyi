from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search
from qapbench.qap.data.instance import Matrix

class FrankWolfe:
    def __init__(self, search: Search) -> None: ...
    def run(
        self,
        point: Matrix,
        gradient: Matrix,
        steps: int,
        tolerance: float,
        towards: ArrayLike | None = None,
        share: float = 0,
    ) -> list[int] | None: ...
