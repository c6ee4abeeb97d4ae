from collections.abc import Sequence

from numpy.typing import ArrayLike

from qapbench._kernels.grasp.path_relinking import Relinker
from qapbench._kernels.search.plain_changes import Window
from qapbench._kernels.swap.search_state import Search

def traverse(
    search: Search,
    first: Sequence[int],
    count: int,
    facility_order: ArrayLike,
    location_order: ArrayLike,
    window: Window,
    relinker: Relinker | None,
    to_best: bool,
) -> None: ...
