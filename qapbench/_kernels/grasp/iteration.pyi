from qapbench._kernels.grasp.construction import Construction
from qapbench._kernels.grasp.elite_set import Elite
from qapbench._kernels.grasp.path_relinking import Relinker
from qapbench._kernels.search.plain_changes import Window
from qapbench._kernels.swap.search_state import Search

class Grasp:
    def __init__(
        self,
        search: Search,
        construction: Construction,
        first: bool,
        window: Window,
        elite: Elite,
        relinker: Relinker | None,
        by_distance: bool,
    ) -> None: ...
    def run(self, period: int = 0) -> None: ...
