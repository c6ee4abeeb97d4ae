from typing import Annotated

from qapbench._kernels.plant.search import Search
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy

Share = Annotated[float, Range(0, 1)]


@strategy(revision=1)
def grasp(
    search: Search,
    *,
    alpha: Share = 0.5,
    elite: Annotated[int, Range(0, 1000)] = 10,
    diversity: Share = 0.2,
) -> None:
    """GRASP with path relinking, in the manner of Mateus, Resende and Silva.

    An iteration builds a plan, with each department at one of the cheapest share `alpha` of its
    open locations. It descends by shifts and swaps, walks towards one of the `elite` plans, and
    descends again from the best plan on the way. The elite plans differ in the share `diversity`
    of the departments. With `elite` = 0 there is no relinking.
    """
    search.grasp(alpha, elite, max(1, round(diversity * search.n)))
