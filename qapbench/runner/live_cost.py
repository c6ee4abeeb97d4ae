"""The best cost so far, in words, for a command whose runs are all on one instance."""

from qapbench.core.problem import Outcome
from qapbench.runner.plan import Cell
from qapbench.runner.problems import PROBLEMS
from qapbench.runner.under_way import RunsUnderWay


class LiveCost:
    def __init__(self, cell: Cell, under_way: RunsUnderWay) -> None:
        self._problem, self._instance = PROBLEMS[cell.problem], cell.instance
        self._under_way = under_way
        self._finished: list[Outcome] = []

    def add_finished(self, outcome: Outcome) -> None:
        self._finished = [min([*self._finished, outcome], key=self._problem.rank)]

    def text(self) -> str:
        running = [each.outcome for each in self._under_way.older_than(0) if each.outcome]
        if not (outcomes := running + self._finished):
            return "no answer yet"
        return (
            f"best {self._problem.summary(self._instance, min(outcomes, key=self._problem.rank))}"
        )
