from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search
from qapbench._kernels.swap.table import TableHandle

MAX_WINDOW_SIZE: int

class WindowSearch:
    def __init__(self, search: Search, size: int, order: ArrayLike | None = None) -> None: ...
    def apply(self, table: TableHandle) -> bool: ...

def positions_kept(order: str, n: int) -> list[int]: ...
