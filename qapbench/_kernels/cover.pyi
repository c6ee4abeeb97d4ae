import numpy as np
from numpy.typing import NDArray

from qapbench._kernels.watch import Watch

class Cover:
    def __init__(self, placements: NDArray[np.intc], columns: int, rows: int) -> None: ...
    def tighten(self, bound: int, count: int, steps: int, watch: Watch) -> int: ...
