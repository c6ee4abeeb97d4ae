"""A strategy's parameters, read from the annotations of its keyword-only arguments.

    def example(search, *, k: Annotated[int, Range(1)] = 1, rule: Literal["a", "b"] = "a"): ...

`bool`, `int`, `float`, `str`, `Literal` and `| None` are checked by type, and `Range` adds bounds.
`Annotated[..., Parsed(function, "what is valid")]` serves anything else.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from qapbench.core.errors import InputError


@dataclass(frozen=True)
class Range:
    """Inclusive bounds. The default ceiling is what a kernel's `int` holds."""

    low: float
    high: float = 2**31 - 1


@dataclass(frozen=True)
class Parsed:
    """`parse` returns the value as plain JSON data, or raises ValueError or TypeError."""

    parse: Callable[[Any], Any]
    valid: str


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    rule: Parsed
    optional: bool = False

    def validate(self, value: object, owner: str) -> Any:
        """The value in its one canonical form, so that equal settings name the same run."""
        if value is None and self.optional:
            return None
        try:
            return self.rule.parse(value)
        except InputError:
            raise
        except (TypeError, ValueError, OverflowError):
            message = f"{owner}: {self.name} must be {self.rule.valid}, not {value!r}"
            raise InputError(message) from None


def parameters_of(function: Callable[..., object]) -> dict[str, Parameter]:
    hints = get_type_hints(function, include_extras=True)
    return {
        name: _parameter(name, argument.default, hints[name])
        for name, argument in inspect.signature(function).parameters.items()
        if argument.kind is argument.KEYWORD_ONLY
    }


def is_number(value: object) -> bool:
    """Whether it is a real number within the range of floats. A bool is not."""
    try:
        if type(value) is int or type(value) is float:  # Far quicker than asking `Real`.
            return math.isfinite(value)
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def number(kind: type[int] | type[float], bounds: Range) -> Parsed:
    """The rule for a finite number within bounds. An integer may be written as 1e6."""

    def parse(value: Any) -> int | float:
        if not is_number(value) or not bounds.low <= value <= bounds.high:
            raise ValueError
        if kind is int and value % 1:
            raise ValueError
        return kind(value)

    noun = "an integer" if kind is int else "a number"
    if bounds.high == math.inf:
        return Parsed(parse, f"{noun} of at least {bounds.low}")
    return Parsed(parse, f"{noun} from {bounds.low} to {bounds.high}")


def _parameter(name: str, default: object, hint: Any) -> Parameter:
    hint, note = get_args(hint) if get_origin(hint) is Annotated else (hint, None)
    kinds = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    kind = next(kind for kind in kinds if kind is not NoneType)
    if isinstance(note, Parsed):
        rule = note
    elif kind in (int, float):
        rule = number(kind, note or Range(0))
    elif kind is bool:
        rule = BOOLEAN
    elif get_origin(kind) is Literal:
        rule = _one_of(get_args(kind))
    else:
        rule = Parsed(_instance_of(str), "text")
    return Parameter(name, default, rule, optional=NoneType in kinds)


def _instance_of(kind: type, *alike: type) -> Callable[[Any], Any]:
    def parse(value: Any) -> Any:
        if not isinstance(value, (kind, *alike)):
            raise TypeError
        return kind(value)

    return parse


def _one_of(choices: tuple[Any, ...]) -> Parsed:
    return Parsed(lambda value: choices[choices.index(value)], f"one of {', '.join(choices)}")


BOOLEAN = Parsed(_instance_of(bool, np.bool_), "true or false")
