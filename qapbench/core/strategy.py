"""A strategy is a function with a name, a revision and checked parameters."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Protocol

from qapbench.core.errors import InputError, unknown
from qapbench.core.parameters import Parameter, parameters_of
from qapbench.core.run import Reference, Trial

# The keywords of `solve`, the keys that name a solver in YAML, and the columns of `runs.csv`.
RESERVED = frozenset(
    {"instance", "solver", "seed", "seconds", "iterations", "target", "start", "fixed"}
    | {"rng", "stop", "name", "function", "command", "grid", "instances", "repeats", "relabel"}
    | {"repeat", "cost", "best_known", "gap_percent", "cpu_seconds", "status", "solution", "error"}
    | {"stop_seconds", "stop_iterations", "stop_target", "count", "solved", "trace"}
)


@dataclass(frozen=True)
class Strategy:
    name: str
    function: Callable[..., Any]
    parameters: Mapping[str, Parameter]
    revision: str
    """Part of a run's identity: raise it when a seed's result changes."""
    ends: bool = False
    """Whether it ends by itself when there is no stop rule."""
    builtin: bool = True
    """Built-in strategies search without the GIL and cannot hang. Plug-ins promise neither."""
    open_ended: bool = False
    """Whether parameters beyond the declared ones pass through unchecked."""
    revision_by_parameters: Callable[[Mapping[str, Any]], str] | None = None
    """For a strategy whose parameters name other strategies, or files."""
    prepare: Callable[[int, Trial], Callable[..., Any]] | None = None
    """Given a size, it does what one run may do off the clock, and returns that run's function."""

    def __post_init__(self) -> None:
        self._refuse_reserved(self.parameters)

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    def revision_for(self, parameters: Mapping[str, Any]) -> str:
        by_parameters = self.revision_by_parameters
        return self.revision if by_parameters is None else by_parameters(parameters)

    def prepared(self, n: int, trial: Trial) -> "Strategy":
        if self.prepare is None:
            return self
        return replace(self, function=self.prepare(n, trial), prepare=None)

    def validate(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Every parameter's checked value, defaults included."""
        extra = {name: value for name, value in given.items() if name not in self.parameters}
        if extra and not self.open_ended:
            raise unknown(f"{self.name} parameter", next(iter(extra)), self.parameters)
        self._refuse_reserved(extra)
        return extra | {
            name: parameter.validate(given.get(name, parameter.default), self.name)
            for name, parameter in self.parameters.items()
        }

    def _refuse_reserved(self, names: Mapping[str, object]) -> None:
        if taken := sorted(RESERVED.intersection(names)):
            raise InputError(f"{self.name}: no parameter may be called {taken[0]}, a reserved name")


def strategy(*, revision: int, ends: bool = False) -> Callable[[Callable[..., Any]], Strategy]:
    """Declares a built-in strategy. Its module and its function have the strategy's name."""
    return lambda function: Strategy(
        function.__name__, function, parameters_of(function), str(revision), ends
    )


class Strategies(Protocol):
    """The strategies of one problem, by name."""

    def names(self) -> Sequence[str]: ...

    def resolve(self, reference: Reference, /) -> Strategy: ...


class BuiltIns:
    """The strategies that are listed, or those of a package, with one in each of its modules."""

    def __init__(self, *listed: Strategy, package: str | None = None) -> None:
        self._package, self._loaded = package, {each.name: each for each in listed}

    def names(self) -> list[str]:
        folders = import_module(self._package).__path__ if self._package else []
        return sorted({*self._loaded, *(module.name for module in pkgutil.iter_modules(folders))})

    def __getitem__(self, name: str) -> Strategy:
        if name not in self._loaded:
            if name not in self.names():
                raise unknown("solver", name, self.names())
            self._loaded[name] = getattr(import_module(f"{self._package}.{name}"), name)
        return self._loaded[name]

    def resolve(self, reference: Reference) -> Strategy:
        if reference.function or reference.command:
            raise InputError(f"{reference.name} is a plug-in, and plug-ins solve the QAP only")
        return self[reference.name]


def is_plugin(revision: object) -> bool:
    """A plug-in's revision is a hash of 16 digits, and a built-in strategy's a small number."""
    return len(str(revision)) == 16
