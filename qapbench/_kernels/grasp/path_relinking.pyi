from typing import Literal

from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search
from qapbench._kernels.swap.table import TableHandle

class PathRelinker:
    def __init__(
        self, search: Search, direction: Literal["forward", "backward", "mixed"], margin: float
    ) -> None: ...
    def between(self, table: TableHandle, guide: ArrayLike) -> bool: ...
