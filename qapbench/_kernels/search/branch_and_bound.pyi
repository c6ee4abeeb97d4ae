from qapbench._kernels.search import Search
from qapbench.qap.data.instance import Matrix

def explore(
    search: Search, matrices: Matrix, classes: list[int], incumbent: float, margin: float
) -> int | float | None: ...
