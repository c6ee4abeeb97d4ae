"""All that the runner knows of a problem: instances, strategies, and outcomes it can verify."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from threading import Event
from typing import Any, Protocol, TypeVar

from qapbench.core.incumbent import Incumbent
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy


class Case(Protocol):
    """An instance of any problem. It can be pickled, to travel to a worker."""

    @property
    def name(self) -> str: ...

    @property
    def n(self) -> int:
        """Its size, for reports and for starting long runs first."""

    @property
    def digest(self) -> str:
        """A hash of its content alone."""

    @property
    def best_known(self) -> int | float | None: ...


@dataclass(frozen=True)
class Reference:
    """A strategy as a config names it: by `name` alone, or with the plug-in that provides it."""

    name: str
    function: str | None = None
    command: tuple[str, ...] | None = None
    pickled: bytes | None = field(default=None, repr=False, compare=False)
    """A function that no other process can import, such as a notebook's."""
    revision: str | None = None
    """Of the pickled function."""


@dataclass(frozen=True)
class Trial:
    """The settings of one run. The parameters have been validated."""

    parameters: Mapping[str, Any]
    stop: Stop
    seed: int
    relabel: bool = False


@dataclass(frozen=True)
class Outcome:
    """What a run found, as plain JSON data."""

    cost: int | float
    iterations: int
    seconds: float
    solution: str
    """As `runs.csv` prints it."""
    trace: Sequence[tuple[int, float, int | float]] = ()
    """Improvements, as (iteration, seconds, cost)."""
    columns: Mapping[str, Any] = field(default_factory=dict)
    """Further columns of `runs.csv`, such as a pallet's `count` and `solved`."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """What only `verify` and a report read."""
    worker_cpu_seconds: float = 0
    """The processor time of the strategy's own threads."""


CaseT = TypeVar("CaseT", bound=Case)


class Problem(Protocol[CaseT]):
    @property
    def name(self) -> str: ...

    def recognises(self, spec: str) -> bool:
        """Whether an entry of `instances` is this problem's. The QAP takes what is left."""

    def instances(self, spec: str, metric: str | None = None) -> Sequence[CaseT]:
        """What a name, pattern, path or size stands for. `metric` is for any coordinates."""

    def constrained(self, instance: CaseT, fixed: object, forbidden: object) -> CaseT:
        """The instance under these constraints, with a digest of its own."""

    def revision(self, instance: CaseT, strategy: Strategy, parameters: Mapping[str, Any]) -> str:
        """What changes with a run's result, and only with that."""

    def fewest_instances(self, spec: str) -> int:
        """A lower bound on how many those are, found without loading any."""

    def catalogue(self) -> Sequence[tuple[str, int, int | float | None]]:
        """The name, size and best-known cost of each named instance, without loading any."""

    def strategy_names(self) -> Sequence[str]: ...

    def strategy(self, reference: Reference) -> Strategy: ...

    def run(
        self,
        instance: CaseT,
        strategy: Strategy,
        trial: Trial,
        cancel: Event,
        incumbent: Incumbent[Outcome] | None = None,
    ) -> Outcome:
        """Raises KeyboardInterrupt soon after Ctrl-C, or after `cancel` is set.

        `incumbent` is offered the best answer from time to time, and before an interruption is
        raised. Such an outcome can be verified, but its counts and trace mean nothing.
        """

    def rank(self, outcome: Outcome) -> int | float:
        """Of two answers for an instance, the better has the lower rank."""

    def summary(self, instance: CaseT, outcome: Outcome) -> str:
        """How good an answer is, in a few words."""

    def verify(self, instance: CaseT, outcome: Outcome) -> None:
        """Checks an outcome apart from the solver, and raises ValueError with what is wrong."""

    def recheck(self, instance: CaseT | None, n: int, outcome: Outcome) -> Mapping[str, Any]:
        """Checks a stored outcome, as far as can be done if its instance is not at hand.

        Returns its `details`, worked out anew if possible. Raises an error if it does not hold.
        """

    def number_type(self, instance: CaseT) -> str:
        """Instances that differ in this need warm-ups of their own."""

    def warm_up(self, instance: CaseT, strategy: Strategy, trial: Trial, cancel: Event) -> None:
        """Calls a plug-in briefly, on a tiny instance with numbers of the same type."""

    def describe(self, instance: CaseT, outcome: Outcome) -> Mapping[str, Any]:
        """The `details` to store with a verified outcome. Working them out is not timed."""
