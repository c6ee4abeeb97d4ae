from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.qap.data.instance import Matrix

class SparseMatrix:
    size: int
    def __init__(self, dense: Matrix, scales: Matrix | None = None) -> None: ...
    def add_product(self, x: Matrix, out: Matrix, monitor: StopMonitor) -> bool: ...

def soften(
    point: Matrix,
    gains: Matrix,
    prices: Matrix,
    beta: float,
    bias: Matrix,
    share: float,
    rounds: int,
    monitor: StopMonitor,
) -> bool: ...
