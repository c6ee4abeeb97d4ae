from numpy.typing import ArrayLike

from qapbench._kernels.swap.search_state import Search

def descend_row(search: Search, start: ArrayLike, sequence: ArrayLike) -> bool: ...
