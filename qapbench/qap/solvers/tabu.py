from typing import Literal

from qapbench._kernels.search import Search
from qapbench._kernels.search.tabu import TabuSearch
from qapbench.core.strategy import strategy


@strategy(revision=1)
def tabu(
    search: Search,
    *,
    tenure: Literal["uniform", "cubic"] = "uniform",
    aspiration: Literal["both", "cost", "age", "none"] = "both",
) -> None:
    """Robust tabu search (Taillard 1991).

    A facility may not go back to a location for a tenure: `uniform` in 0.9n..1.1n, or `cubic`,
    8n times a uniform number cubed. A swap is tabu only if both its placements are. Aspired swaps
    come first: by `cost` if they beat the best, and by `age` if a placement has been free for 5n²
    iterations. An iteration is one swap.
    """
    n, cubic = search.n, tenure == "cubic"
    kernel = TabuSearch(
        search,
        shortest=9 * n // 10,
        longest=8 * n if cubic else 11 * n // 10,
        cubic=cubic,
        by_cost=aspiration in ("both", "cost"),
        age=5 * n * n if aspiration in ("both", "age") else None,
    )
    if kernel.begin():
        kernel.run()
