"""Reads KEY=VALUE words, and expands a sweep into the overrides of each of its jobs."""

import logging
import math
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import islice, product
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from qapbench.core.errors import InputError, unknown
from qapbench.core.keys import Form
from qapbench.core.stop import STOP_KEYS
from qapbench.registry import PROBLEMS
from qapbench.study.config import Config, Place, escaped, merge
from qapbench.study.schema import schema

MOST_JOBS = 10_000

Overrides = dict[str, Any]
"""Values by their dotted keys. Those of Hydra's own keys are still text in its grammar."""

_HYDRAS_KEY = re.compile(r"hydra[./][\w./]+", re.ASCII)
_PARTS = re.compile(r"\w+(\.\w+)*", re.ASCII)
_ITEM = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^,]*?))\s*(?:,|\Z)""", re.DOTALL)
_BETWEEN_LISTS = re.compile(r"(?<=\])\s*,\s*(?=\[)")
_PARSER = OverridesParser.create()


def jobs_of(words: Sequence[str], *, multirun: bool) -> list[Overrides]:
    axes = dict(every := [_axis(word, multirun) for word in words])
    for key, count in Counter(key for key, _ in every).items():
        if count > 1 and key in schema() and schema()[key].form == "labels":
            logging.getLogger(__name__).warning(f"{key} is given twice, and only the last counts")
    for key, values in axes.items():
        if len(values) > 1 and not multirun:
            raise InputError(f"{key} has several values; add -m to sweep over them")
        if not values:
            raise InputError(f"the sweep of {key} has no values")
    if math.prod(map(len, axes.values())) > MOST_JOBS:
        raise InputError(
            f"a sweep may have {MOST_JOBS:,} jobs; use repeats or an experiment's grid"
        )
    return [dict(zip(axes, point, strict=True)) for point in product(*axes.values())]


def configs_of(overrides: Overrides) -> list[Config]:
    given: dict[Place, Any] = {}
    referring: list[Place] = []
    for key, value in overrides.items():
        if not _HYDRAS_KEY.fullmatch(key):
            is_named = key in schema() and schema()[key].parts  # `solver=` sets `solver.name`.
            places = dict(_places((key, "name") if is_named else tuple(key.split(".")), value))
            referring += places if _form(key) == "value" else ()
            given |= places
    return merge(given, referring)


def _places(place: Place, value: Any) -> Iterator[tuple[Place, Any]]:
    """As in Hydra, `a={b:1}` is short for `a.b=1`, and so leaves the other parts of `a` alone."""
    if len(place) > 1 and value and isinstance(value, dict) and {*map(type, value)} == {str}:
        for part, item in value.items():
            yield from _places((*place, part), item)
    else:
        yield place, value


def _axis(word: str, multirun: bool) -> tuple[str, list[Any]]:
    key, equals, text = word.partition("=")
    if key.startswith("~"):
        text = "null"
    elif not equals:
        raise InputError(f"expected KEY=VALUE, not {word!r}; an instance goes in instances=...")
    if _HYDRAS_KEY.fullmatch(key := key.lstrip("+~")):
        return key, _swept(key, text or "null")
    if (form := _form(key)) == "name":
        if not (choices := _items(text)):
            raise InputError(f"{key}= needs a name")
        return key, choices
    if text in ("", "null"):
        return key, [None]
    if form == "value":
        return key, [_PARSER.parse_override(f"{key}={each}").value() for each in _swept(key, text)]
    if form == "list":
        return key, _lists(key, text.strip(), multirun)
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return key, [text[1:-1] if is_quoted else text]


def _form(key: str) -> Form:
    """How the key's value is written. A key that does not exist is refused with a hint."""
    keys, (first, dot, rest) = schema(), key.partition(".")
    if key in STOP_KEYS:
        raise InputError(f"unknown key {key!r}; did you mean stop.{key}?")
    if first == "solver" and rest.partition(".")[0] in ("instances", "repeats", "stop"):
        raise InputError(f"unknown key {key!r}; did you mean {rest}?")
    forms = {name: each.form for name, each in keys.items() if each.form}
    forms |= {f"{n}.{part}": form for n in keys for part, form in keys[n].parts.items()}
    for pattern, form in forms.items():
        if _PARTS.fullmatch(key) and fnmatchcase(key, pattern):
            return form
    if first in keys and not dot:
        parts = " or ".join(f"{key}.{part.replace('*', 'NAME')}" for part in keys[key].parts)
        hint = f"write {parts}" if parts else "put it in an experiment file"
        raise InputError(f"{key} cannot be set as a whole on the command line; {hint}")
    error = unknown("key", key, [name for name in forms if "*" not in name])
    if "did you mean" in str(error):
        raise error
    raise InputError(f"unknown key {key!r}; a strategy's parameter is written solver.{key}")


def _swept(key: str, text: str) -> list[str]:
    """Each value in Hydra's grammar. Text that the grammar has no room for is quoted."""
    try:
        override = _PARSER.parse_override(f"{key}={text}")
    except HydraException as error:
        if re.match(r"(range|choice)\(", text):
            raise InputError(f"{key}={text}: {str(error).splitlines()[0]}") from None
        return [QuotedString(escaped(text), Quote.single).with_quotes()]
    if not override.is_sweep_override():
        return [text]
    if not (override.is_choice_sweep() or override.is_range_sweep()):
        raise InputError(f"{key}={text}: a sweep is written a,b,c or range(1,11)")
    return list(islice(override.sweep_string_iterator(), MOST_JOBS + 1))


def _lists(key: str, text: str, multirun: bool) -> list[list[str]]:
    """The lists that a value stands for. Only a sweep has several."""

    def split(part: str) -> list[str]:
        items = _items(part)
        for problem in PROBLEMS.values() if key == "instances" else ():
            items = problem.rejoin(items)
        return items

    if text.startswith("[") and text.endswith("]") and not os.path.lexists(text):
        return [split(part[1:-1]) for part in (_BETWEEN_LISTS.split(text) if multirun else [text])]
    return [[item] for item in split(text)] or [[]] if multirun else [split(text)]


def _items(text: str) -> list[str]:
    """The items of `a,b`. One that holds a comma needs quotes, unless it is the only file."""
    if os.path.lexists(text):
        return [text]
    return [item for match in _ITEM.findall(text) if (item := "".join(match))]
