"""The `stop` that a Python plug-in is given."""

import math

from qapbench._kernels.search import Search
from qapbench.qap.observed_search import ObservedSearch


class StopSignal:
    """`stop(cost)` is true once the run must end, and stays so. Otherwise it counts an iteration.

    `seconds`, `iterations` and `target` are the run's limits, or None, for a strategy with a
    schedule to plan.
    """

    def __init__(self, search: Search) -> None:
        rule = search.stop
        self.seconds = None if rule.time_limit == math.inf else rule.time_limit
        self.iterations = rule.iterations
        self.target = rule.target
        self._search = search
        self._called = False
        self._counted_ahead = False

    def __call__(self, cost: float | None = None) -> bool:
        counted, self._counted_ahead, self._called = self._counted_ahead, False, True
        if cost is not None and self.target is not None and cost <= self.target:
            self._search.halt()
        goes_on = self._search.running() if counted else self._search.advance()
        if not goes_on:
            self._search.halt()
            # An observer wants the answer that the plug-in will return. The run raises afterwards.
            if not isinstance(self._search, ObservedSearch):
                self._search.raise_if_interrupted()
        return not goes_on

    def resumes(self) -> bool:
        """Whether a generator may go on after an answer.

        One that never calls `stop` must end too, so until its first call each resumption counts
        as an iteration. That call then finds its iteration counted already.
        """
        if self._called:
            return self._search.running()
        self._counted_ahead = True
        return self._search.advance()
