from typing import Annotated, Literal

from qapbench._kernels.search import Search
from qapbench._kernels.search.tabu import TabuSearch
from qapbench.core.parameters import Parsed, Range, number
from qapbench.core.strategy import strategy

_FIXED = number(int, Range(0, 1_000_000))
_TENURE = Parsed(
    lambda value: str(value) if value in ("uniform", "cubic") else _FIXED.parse(value),
    f"uniform, cubic or {_FIXED.valid}",
)


@strategy(revision=1)
def tabu(
    search: Search,
    *,
    tenure: Annotated[str | int, _TENURE] = "uniform",
    aspiration: Literal["both", "cost", "age", "none"] = "both",
) -> None:
    """Robust tabu search (Taillard 1991).

    A facility may not go back to a location for a tenure: `uniform` in 0.9n..1.1n; `cubic`, 8n
    times a uniform number cubed; or a fixed number. A swap is tabu only if both its placements are.
    Aspired swaps come first: by `cost` if they beat the best, and by `age` if a placement has been
    free for 5n² iterations. An iteration is one swap.
    """
    n, cubic = search.n, tenure == "cubic"
    shortest, longest = 9 * n // 10, 8 * n if cubic else 11 * n // 10
    if isinstance(tenure, int):
        shortest = longest = tenure
    kernel = TabuSearch(
        search,
        shortest,
        longest,
        cubic=cubic,
        by_cost=aspiration in ("both", "cost"),
        age=5 * n * n if aspiration in ("both", "age") else None,
    )
    if kernel.begin():
        kernel.run()
