from typing import Annotated

from qapbench._kernels.search import Search
from qapbench._kernels.search.breakout import BreakoutSearch
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy

JUMP, PATIENCE, DIRECTED = 0.15, 2500, 0.75


@strategy(revision=1)
def bls(
    search: Search,
    *,
    jump: Annotated[float, Range(0, 1)] = JUMP,
    patience: Annotated[int, Range(1)] = PATIENCE,
    directed: Annotated[float, Range(0, 1)] = DIRECTED,
) -> None:
    """Breakout local search (Benlic and Hao 2013).

    Steepest descent alternates with a jump of `jump` * n swaps, one more for each return to the
    same cost. A jump follows a tabu rule with probability max(exp(-stagnation / `patience`),
    `directed`), and otherwise makes the least recently used swaps or random ones. After `patience`
    local optima with no new best comes one random jump of 0.4n to 0.6n. An iteration is one swap.
    """
    BreakoutSearch(search, jump, patience, directed).run(search.next_start())
