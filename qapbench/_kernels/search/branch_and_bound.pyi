from qapbench._kernels.search import Search
from qapbench.qap.instance import Matrix

def explore(
    search: Search, matrices: Matrix, classes: list[int], incumbent: float, margin: float
) -> int | float | None: ...
