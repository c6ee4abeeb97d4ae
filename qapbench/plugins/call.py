"""Calls a plug-in with just the keywords that it takes."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from qapbench.core.errors import InputError
from qapbench.plugins.signature import parameter_of

_SUPPLIED = ("rng", "stop", "start")
_SHAPE = "(instance, *, rng, stop, **parameters)"

# From Python 3.14, reading a signature evaluates its annotations, whose names may be undefined.
_UNRESOLVED_NAMES_ALLOWED: dict[str, Any] = {}
if sys.version_info >= (3, 14):
    from annotationlib import Format

    _UNRESOLVED_NAMES_ALLOWED["annotation_format"] = Format.FORWARDREF


class Call:
    """A class has two signatures, its constructor's and its `__call__`'s. A function has one."""

    def __init__(self, name: str, function: Callable[..., Any]) -> None:
        building, calling = _signatures(name, function)
        self._function = function
        self._building, self._calling = _Keywords(building), _Keywords(calling)
        self.open_ended = self._building.takes_any or self._calling.takes_any
        self.parameters = {
            key: parameter_of(argument, name)
            for key, argument in (self._building.named | self._calling.named).items()
            if key not in _SUPPLIED
        }

    @property
    def can_be_built_early(self) -> bool:
        """Whether it is a class whose constructor needs nothing of a run that is under way."""
        return inspect.isclass(self._function) and not {"stop", "start"} & {*self._building.named}

    def build(self, n: int, supplied: Mapping[str, Any], given: Mapping[str, Any]) -> Any:
        """The function itself, or a new object of the class, prepared for this size."""
        if not inspect.isclass(self._function):
            return self._function
        solver = self._function(**self._building.choose(*self._keywords(supplied, given)))
        if callable(prepare := getattr(solver, "prepare_for", None)):
            prepare(n)
        return solver

    def __call__(
        self, solver: Any, instance: object, supplied: Mapping[str, Any], given: Mapping[str, Any]
    ) -> Any:
        """Calls what `build` has given."""
        values, extra = self._keywords(supplied, given)
        unasked = extra | {"rng": supplied["rng"], "stop": supplied["stop"]}
        return solver(instance, **self._calling.choose(values, unasked))

    def _keywords(
        self, supplied: Mapping[str, Any], given: Mapping[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those that a signature may name, and the parameters that none does."""
        extra = {key: value for key, value in given.items() if key not in self.parameters}
        # Null also stands for a default that cannot be stored, so the plug-in's own must apply.
        values = dict(supplied) | {
            key: given[key]
            for key, parameter in self.parameters.items()
            if given[key] is not None or parameter.default is not None
        }
        return values, extra


class _Keywords:
    def __init__(self, arguments: Iterable[inspect.Parameter]) -> None:
        self.named: dict[str, inspect.Parameter] = {}
        self.takes_any = False
        for argument in arguments:
            self.takes_any |= argument.kind is argument.VAR_KEYWORD
            if argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY):
                self.named[argument.name] = argument

    def choose(self, values: Mapping[str, Any], rest: dict[str, Any]) -> dict[str, Any]:
        chosen = {key: value for key, value in values.items() if key in self.named}
        return chosen | rest if self.takes_any else chosen


def _signatures(
    name: str, function: Callable[..., Any]
) -> tuple[list[inspect.Parameter], list[inspect.Parameter]]:
    """The arguments of the constructor, and those of the call that follow the instance."""
    if not inspect.isclass(function):
        building, calling = [], _arguments(name, function)
    elif any("__call__" in vars(base) for base in function.__mro__):
        building, calling = _arguments(name, function), _arguments(name, function.__call__)[1:]
    else:
        raise InputError(f"the class {name} needs a method __call__{_SHAPE}")
    if not calling or calling[0].kind > calling[0].VAR_POSITIONAL or calling[0].name in _SUPPLIED:
        raise InputError(f"{name} must take the instance first, as in {name}{_SHAPE}")
    return building, calling[1:]


def _arguments(name: str, function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        signature = inspect.signature(function, **_UNRESOLVED_NAMES_ALLOWED)
    except ValueError:
        raise InputError(f"{name} has no signature to read; wrap it in a function") from None
    # An annotation may name what is imported only for a type checker. They then all stay text.
    with suppress(Exception):
        signature = inspect.signature(function, eval_str=True)
    return list(signature.parameters.values())
