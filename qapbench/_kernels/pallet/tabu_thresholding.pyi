from collections.abc import Mapping, Sequence

from qapbench._kernels.common.stop_monitor import StopMonitor

_Boxes = list[tuple[int, int, int, int]]

class TabuThresholding:
    def __init__(
        self,
        orientations: Sequence[Mapping[str, object]],
        largest: int,
        rules: Mapping[str, float],
        seed: int,
        monitor: StopMonitor,
    ) -> None: ...
    @property
    def stopped(self) -> bool: ...
    def place(
        self, boxes: int, restarts: int, target: int, unit: int
    ) -> tuple[int, _Boxes, _Boxes]: ...
