from qapbench._kernels.swap.search_state import Search
from qapbench._kernels.swap.table import TableHandle

class TabuSearch:
    table: TableHandle
    def __init__(
        self,
        search: Search,
        shortest: int,
        longest: int,
        cubic: bool,
        by_cost: bool,
        age: int | None,
    ) -> None: ...
    def begin(self) -> bool: ...
    def run(self, iterations: int = ...) -> None: ...
