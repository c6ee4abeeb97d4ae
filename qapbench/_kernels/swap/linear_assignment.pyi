from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.qap.data.instance import Matrix

class LinearAssignment:
    row_of: list[int]
    def __init__(self, n: int) -> None: ...
    def solve(self, matrix: Matrix, monitor: StopMonitor | None = None) -> bool: ...
