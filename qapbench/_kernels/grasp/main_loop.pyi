from qapbench._kernels.grasp.construction import Construction
from qapbench._kernels.grasp.elite_set import EliteSet
from qapbench._kernels.grasp.path_relinking import PathRelinker
from qapbench._kernels.search.plain_changes import WindowSearch
from qapbench._kernels.swap.search_state import Search

class Grasp:
    def __init__(
        self,
        search: Search,
        construction: Construction,
        first: bool,
        window: WindowSearch,
        elite: EliteSet,
        relinker: PathRelinker | None,
        by_distance: bool,
    ) -> None: ...
    def run(self, period: int = 0) -> None: ...
