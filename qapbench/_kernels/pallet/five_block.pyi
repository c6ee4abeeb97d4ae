import numpy as np
from numpy.typing import NDArray

from qapbench._kernels.common.stop_monitor import StopMonitor

class Axis:
    def __init__(self, points: NDArray[np.int64]) -> None: ...

class FiveBlockSearch:
    def __init__(
        self,
        across: Axis,
        up: Axis,
        box_area: int,
        grid_counts: NDArray[np.int64],
        initial_bounds: NDArray[np.int64],
        monitor: StopMonitor,
    ) -> None: ...
    @property
    def count(self) -> int: ...
    def search(self, pinwheel_depth: int, bound: int) -> None: ...
    def grids(self) -> list[tuple[int, int, int, int]]: ...
