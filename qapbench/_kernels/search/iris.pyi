from collections.abc import Sequence

from numpy.typing import ArrayLike

from qapbench._kernels.grasp.path_relinking import PathRelinker
from qapbench._kernels.search.plain_changes import WindowSearch
from qapbench._kernels.swap.search_state import Search

def search_sequence(
    search: Search,
    first: Sequence[int],
    count: int,
    facility_order: ArrayLike,
    location_order: ArrayLike,
    window: WindowSearch,
    relinker: PathRelinker | None,
    to_best: bool,
) -> None: ...
