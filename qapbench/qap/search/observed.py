"""A search that, like its forks, offers its best permutation to an incumbent while it runs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Self

from numpy.typing import ArrayLike

from qapbench._kernels.search import Search
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome
from qapbench.qap.data.instance import Permutation


class ObservedSearch(Search):
    """It offers only when it holds the GIL anyway, so it is as fast, and gives the same results."""

    incumbent: Incumbent
    outcome_of: Callable[[Permutation], Outcome]

    def checkpoint(self) -> None:
        """Only the thread that runs the search may call this, as the loops write without a lock."""
        if self.best_cost < self.incumbent.rank and (best := self.permutation) is not None:
            self.incumbent.offer(partial(self.outcome_of, best), self.best_cost)

    def submit(self, permutation: ArrayLike) -> int:
        cost = super().submit(permutation)
        self.checkpoint()
        return cost

    def fork(self, *limits: Any, **keywords: Any) -> Self:
        self.checkpoint()
        child = super().fork(*limits, **keywords)
        child.incumbent, child.outcome_of = self.incumbent, self.outcome_of
        return child

    def join(self, children: Sequence[Search], cpu_seconds: float = 0) -> None:
        super().join(children, cpu_seconds)
        self.checkpoint()
