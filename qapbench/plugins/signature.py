"""A plug-in's parameters, from a signature that was not written with our rules in mind."""

import inspect
import json
import math
from dataclasses import replace
from functools import partial
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np

from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Parsed, Range, number

REQUIRED = "???"  # The default of a parameter that has none, as Hydra writes it.

_ANY_SIZE = Range(-math.inf, math.inf)
_INTEGER = replace(number(int, _ANY_SIZE), valid="an integer")
_FLOAT = replace(number(float, _ANY_SIZE), valid="a number")
_ANYTHING = Parsed(lambda value: value, "anything")


def parameter_of(argument: inspect.Parameter, owner: str) -> Parameter:
    """Checked by its annotation if we know that type, and otherwise by its default."""
    name, default = argument.name, argument.default
    rule = _by_annotation(argument.annotation)
    if default is argument.empty:
        return required(name, owner, rule)
    if not _storable(default):
        return Parameter(name, None, rule or _by_default(default), optional=True)
    if rule is not None and (default is None or _accepts(rule, default)):
        return Parameter(name, default, rule, optional=default is None)
    return Parameter(name, default, _by_default(default), optional=True)


def required(name: str, owner: str, rule: Parsed | None = None) -> Parameter:
    def parse(value: object) -> object:
        if isinstance(value, str) and value == REQUIRED:
            raise InputError(f"{owner}: {name} has no default, so it needs a value")
        return (rule or _ANYTHING).parse(value)

    return Parameter(name, REQUIRED, replace(rule or _ANYTHING, parse=parse))


def _by_annotation(hint: Any) -> Parsed | None:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return _by_annotation(parts[0])
    if origin is Literal:
        return Parsed(lambda value: parts[parts.index(value)], " or ".join(map(repr, parts)))
    if origin in (Union, UnionType):
        rules = [rule for part in parts if (rule := _by_annotation(part))]
        return _either(*rules) if len(rules) == len(parts) else None
    simple = {
        int: _INTEGER,
        float: _FLOAT,
        bool: Parsed(partial(_exactly, bool), "true or false"),
        str: Parsed(partial(_exactly, str), "text"),
        NoneType: Parsed(partial(_exactly, NoneType), "null"),
    }
    return next((rule for kind, rule in simple.items() if hint in (kind, kind.__name__)), None)


def _by_default(default: object) -> Parsed:
    """`heat=1` does not rule out 0.5, nor does `tenure="auto"` rule out 7."""
    if type(default) is int:
        return replace(_either(_INTEGER, _FLOAT), valid=_FLOAT.valid)
    known = _by_annotation(type(default)) if isinstance(default, bool | float) else None
    return known or _ANYTHING


def _either(*rules: Parsed) -> Parsed:
    def parse(value: object) -> object:
        for rule in rules:
            if _accepts(rule, value):
                return rule.parse(value)
        raise ValueError

    return Parsed(parse, " or ".join(rule.valid for rule in rules))


def _exactly(kind: type, value: object) -> object:
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, kind):
        raise TypeError
    return value


def _accepts(rule: Parsed, value: object) -> bool:
    try:
        rule.parse(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _storable(default: object) -> bool:
    """A record cannot hold a function or an infinity. Null stands for such a default."""
    try:
        json.dumps(default, allow_nan=False)
    except (TypeError, ValueError):
        return False
    return True
