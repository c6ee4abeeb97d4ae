from typing import Annotated

from qapbench._kernels.search import Search
from qapbench._kernels.search.descent import polish
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.analysis.structure import is_matching
from qapbench.qap.methods import graph_matching
from qapbench.qap.methods.budget import has_budget
from qapbench.qap.methods.softassign import cooled_answers

_STEPS = 100


@strategy(revision=1)
def softassign(search: Search, *, steps: Annotated[int | None, Range(1)] = None) -> None:
    """Graduated assignment (Gold and Rangarajan 1996), for graphs and for large dense instances.

    Each facility begins with an even share of every location, and the shares harden in `steps`
    steps as a temperature falls. If the instance matches two graphs, the regions that fit badly are
    then cooled again. Otherwise a descent by swaps follows, and it restarts. An iteration is work
    that takes as long as a swap.
    """
    if not has_budget(search):
        return
    if is_matching(*search.model.compact):
        for found in graph_matching.matched_answers(search, steps or graph_matching.STEPS):
            search.submit(found)
    else:
        for found in cooled_answers(search, steps or _STEPS):
            polish(search, found)
