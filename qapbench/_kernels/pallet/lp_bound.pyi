from collections.abc import Sequence

from qapbench._kernels.common.stop_monitor import StopMonitor

_Spans = Sequence[tuple[int, int]]

class LinearProgrammingBound:
    def __init__(
        self, orientations: Sequence[tuple[_Spans, _Spans]], columns: int, rows: int
    ) -> None: ...
    def tighten(self, bound: int, count: int, steps: int, monitor: StopMonitor) -> int: ...
