from collections.abc import Sequence

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.qap.data.instance import Matrix
from qapbench.qap.methods.score import Term

def walk(
    terms: Sequence[Term], start_gains: Matrix, swaps: int, rng: int, monitor: StopMonitor
) -> list[int]: ...
