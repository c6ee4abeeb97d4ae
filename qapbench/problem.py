"""What a problem brings to the framework, which then runs, stores, resumes and reports it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.keys import Key
from qapbench.core.run import Case, Given, Outcome, Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategies, Strategy

if TYPE_CHECKING:  # The report loads pandas and matplotlib, so it is imported when it is needed.
    from qapbench.report.document import Block, Study

CaseT = TypeVar("CaseT", bound=Case)
Options = Mapping[str, Any]
"""The values of a problem's own keys. Those that are None are left out."""


class Problem(ABC, Generic[CaseT]):
    """A new problem needs a name, its strategies and the first four methods."""

    name: str
    strategies: Strategies
    keys: Sequence[Key] = ()
    extends: "Problem[Any] | None" = None
    """A problem whose entries become this one's if a key is set that only this one has."""

    @abstractmethod
    def recognises(self, spec: str) -> bool:
        """Whether an entry of `instances` is this problem's."""

    @abstractmethod
    def instances(self, spec: str, options: Options) -> Sequence[CaseT]:
        """Loads what the entry stands for."""

    @abstractmethod
    def run(
        self, instance: CaseT, strategy: Strategy, trial: Trial, cancel: Event, best: Incumbent
    ) -> Outcome:
        """Makes one run. It raises KeyboardInterrupt soon after `cancel` is set.

        Answers that it offers to `best` are shown while it runs, and saved if it is interrupted.
        """

    @abstractmethod
    def verify(self, instance: CaseT, outcome: Outcome) -> None:
        """Checks an outcome apart from the solver, and raises ValueError with what is wrong."""

    # Naming instances

    def expand(self, spec: str) -> Sequence[str]:
        """The entries that a set or a pattern stands for, found without loading any."""
        return [spec]

    def rejoin(self, pieces: list[str]) -> list[str]:
        """Joins again any entry of this problem's that the command line has split at a comma."""
        return pieces

    def spec_for(self, value: object) -> Given | None:
        """If `qapbench.run` was given an instance of this problem, the entry to stand for it."""
        return None

    def reload(self, spec: str, options: Options) -> Sequence[CaseT]:
        """As `instances`, for a report on stored runs. It must not use the network."""
        return self.instances(spec, options)

    def guessed_options(self, details: Mapping[str, Any]) -> Sequence[Options]:
        """What to try for a stored run that has no `source`, and so has only its details."""
        return [{}]

    def listing(self) -> Mapping[str, Mapping[str, Iterable[str]]]:
        """The names that `task=list` shows, by heading and by group."""
        return {}

    def describe(self, spec: str, options: Options) -> Iterable[str]:
        """`task=read`: the entry's instances as they were understood, in lines of text."""
        return (f"{case.name}: n = {case.n}" for case in self.instances(spec, options))

    # Making runs

    def revision(self, instance: CaseT, strategy: Strategy, parameters: Mapping[str, Any]) -> str:
        """It must change whenever a run's result does, so that stored runs are made again.

        What matters only on some instances goes after a `+`, and splits no solver in a report.
        """
        return strategy.revision_for(parameters)

    def searched_size(self, instance: CaseT) -> int:
        """The size for which a plug-in is prepared."""
        return instance.n

    def labels(self, instance: CaseT) -> object:
        """Any names in which a record gives its answer. They are part of the run's id."""
        return None

    def warm_up(self, instance: CaseT, strategy: Strategy, trial: Trial, cancel: Event) -> None:
        """Calls a strategy briefly and untimed, on a tiny instance of the same `number_type`."""
        return

    def number_type(self, instance: CaseT) -> str:
        return ""

    # Judging answers

    def rank(self, outcome: Outcome) -> int | float:
        """Of two answers for an instance, the better has the lower rank."""
        return outcome.cost

    def summary(self, instance: CaseT, outcome: Outcome) -> str:
        """How good an answer is, in a few words for the progress line."""
        cost, known = outcome.cost, instance.best_known
        text = f"cost {cost:.12g}" if isinstance(cost, float) else f"cost {cost}"
        return f"{text} (gap {(cost - known) / abs(known):.3%})" if known else text

    def details(self, instance: CaseT, outcome: Outcome) -> Mapping[str, Any]:
        """What to store with a verified outcome, for the report. Working it out is not timed."""
        return outcome.details

    def verify_alone(self, n: int, outcome: Outcome) -> None:
        """Checks what it can of a stored outcome whose instance is not at hand."""
        return

    def proof(
        self, instance: CaseT, keys: Options, is_singled_out: bool
    ) -> tuple[str, Stop] | None:
        """A built-in strategy and its limit, if a report should try to prove the optimum so.

        `keys` is the config, and `is_singled_out` says that the report has only a few instances.
        """
        return None

    def check(self, spec: str | None, options: Options, solution: Path) -> tuple[bool, str]:
        """`task=check`: whether a solution file is right, and an explanation."""
        raise InputError(f"task=check cannot check the solutions of {self.name} instances")

    # Reporting

    def report(self, study: "Study") -> Iterable["Block"]:
        """By default it compares the solvers by their costs, and includes the `answers`."""
        from qapbench.report.general import general_report

        return general_report(study, self.answers, self.features)

    def features(self, instance: CaseT) -> Mapping[str, float]:
        """Numbers that describe an instance, against which a report can plot the gaps."""
        return {"n": instance.n}

    def answers(self, study: "Study") -> Iterable["Block"]:
        """The sections on the best answers. A report on interrupted runs has only these."""
        return ()
