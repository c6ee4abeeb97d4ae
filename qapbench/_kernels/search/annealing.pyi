from qapbench._kernels.swap.search_state import Search
from qapbench._kernels.swap.table import TableHandle
from qapbench.qap.data.instance import Permutation

class Annealing:
    table: TableHandle
    hot: float
    cold: float
    best_cost: int
    def __init__(self, search: Search) -> None: ...
    @property
    def permutation(self) -> Permutation: ...
    def begin(self, calibrate: bool = False) -> bool: ...
    def run(self, trials: int, hot: float, cold: float, reheat: bool) -> bool: ...
