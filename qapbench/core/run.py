"""What goes into a run and what comes out of it, whatever the problem."""

import math
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, Self

from qapbench.core.parameters import Parameter, Range, number
from qapbench.core.stop import Stop

_SEED = Parameter("seed", None, number(int, Range(0, math.inf)), optional=True)


class Case(Protocol):
    """An instance of any problem. It can be pickled, to travel to a worker.

    It may also have `alone`: an entry of `instances` that stands for it, and for no other.
    """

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


class Given(str):
    """An entry of `instances` that stands for an object, which was given to `qapbench.run`."""

    instance: Any

    @classmethod
    def of(cls, name: str, instance: Case) -> Self:
        given = cls(name)
        given.instance = instance
        return given


@dataclass(frozen=True)
class Pins:
    """What decides a plug-in's runs beside its code, as it was when the command began."""

    version: str | None = None
    """The user's own word for the code, in place of its hash."""
    files: tuple[tuple[str, str], ...] = ()
    """Each text among the parameters, with the hash of any file or folder that it names."""
    state: bytes = field(default=b"", repr=False, compare=False)
    """Pickled values that the caller has changed in the plug-in's modules."""
    state_digest: str = ""
    kept: tuple[tuple[str, str], ...] = ()
    """Revisions, each with the one under which the output folder already has that same plug-in."""


@dataclass(frozen=True)
class Reference:
    """A strategy as a config names it: by `name` alone, or with the plug-in that provides it."""

    name: str
    function: str | None = None
    command: tuple[str, ...] | None = None
    pickled: bytes | None = field(default=None, repr=False, compare=False)
    """A function that no other process can import, such as a notebook's."""
    revision: str | None = None
    """The revision of the pickled function."""
    released_revision: str | None = None
    """The one that older stored runs of that function have."""
    sources: tuple[Path, ...] = ()
    """The files of the user's modules to which it refers."""
    built_in: bool = False
    """Whether the built-in strategy is meant, even if an installed plug-in has its name."""
    pins: Pins = Pins()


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
    """Further columns of `runs.csv`, such as a pallet's `count` and `solved`.

    A run that proves something about the optimum has `lower_bound` and `optimal` here.
    """
    details: Mapping[str, Any] = field(default_factory=dict)
    """What only `verify` and a report read."""
    worker_cpu_seconds: float = 0
    """The processor time of the strategy's own threads."""


def seed_or_fresh(seed: object, owner: str) -> int:
    """A user's seed, checked, or a new one."""
    checked: int | None = _SEED.validate(seed, owner)
    return secrets.randbits(64) if checked is None else checked


def cores_of(parameters: Mapping[str, Any]) -> int:
    """How many cores a run takes."""
    workers = parameters.get("workers")
    return max(1, workers) if isinstance(workers, int) else 1
