from qapbench._kernels.changes import Window
from qapbench._kernels.construction import Construction
from qapbench._kernels.elite import Elite
from qapbench._kernels.relinking import Relinker
from qapbench._kernels.search import Search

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
