from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search
from qapbench._kernels.swap.table import Table

WIDEST_WINDOW: int

class Window:
    def __init__(self, search: Search, size: int, order: ArrayLike | None = None) -> None: ...
    def apply(self, table: Table) -> bool: ...

def positions_kept(order: str, n: int) -> list[int]: ...
