from collections.abc import Sequence

from qapbench._kernels.search.annealing import Annealing
from qapbench._kernels.swap.table import TableHandle

def cool(annealer: Annealing, steps: int, hot: float, cold: float) -> bool: ...
def temperatures(table: TableHandle, accepted_counts: Sequence[float]) -> list[float]: ...
