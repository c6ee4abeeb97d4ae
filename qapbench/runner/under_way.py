"""The runs that this process has begun and not finished, with their best answers so far."""

from typing import NamedTuple

from qapbench.core.incumbent import Incumbent
from qapbench.core.problem import Outcome
from qapbench.runner.plan import Run


class Unfinished(NamedTuple):
    run: Run
    seconds: float
    outcome: Outcome | None
    """None if the run has no answer yet."""


class RunsUnderWay:
    """Any thread may use it. A run that is interrupted stays in it."""

    def __init__(self) -> None:
        self._incumbents: dict[Run, Incumbent[Outcome]] = {}

    def begin(self, run: Run) -> Incumbent[Outcome]:
        incumbent = self._incumbents[run] = Incumbent[Outcome]()
        return incumbent

    def end(self, run: Run) -> None:
        del self._incumbents[run]

    def longest(self) -> float:
        """The seconds that the oldest run has had."""
        return max((each.seconds for each in self._incumbents.copy().values()), default=0)

    def older_than(self, seconds: float) -> list[Unfinished]:
        return [
            Unfinished(run, incumbent.seconds, incumbent.answer())
            for run, incumbent in self._incumbents.copy().items()
            if incumbent.seconds >= seconds
        ]
