from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search
from qapbench._kernels.swap.table import TableHandle

def multistart(search: Search, first: bool, starts: int | None = None) -> None: ...
def polish(search: Search, permutation: ArrayLike) -> TableHandle | None: ...
