"""Reads KEY=VALUE words, and expands a sweep into the overrides of each of its jobs."""

import math
import re
from collections.abc import Sequence
from itertools import islice, product

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from qapbench.cli.quoting import items, lists, literal, quote, unquote
from qapbench.core.errors import InputError, unknown
from qapbench.runner.experiment import STOP_KEYS

MOST_JOBS = 10_000

Overrides = dict[str, str]
"""Values in Hydra's grammar, by key. For a choice among files, the plain name."""

CHOICES = ("experiment", "solver", "backend")
_LISTS = ("instances", "reuse", "solver.command", "tune.test")
_TEXTS = ("output", "solution", "title", "current", "fixed", "forbidden")
_KEYS = (
    *CHOICES,
    *_TEXTS,
    *("task", "instances", "repeats", "seed", "relabel", "timeout", "jobs", "report", "reuse"),
    "metric",
    *(f"stop.{key}" for key in STOP_KEYS),
    *("backend.address", "tune.trials", "tune.test"),
)
_OPEN_KEY = re.compile(r"(solver|report_options|tune\.space)(\.\w+)+|hydra[./][\w./]+", re.ASCII)
_PARSER = OverridesParser.create()


def jobs_of(words: Sequence[str], *, multirun: bool) -> list[Overrides]:
    axes = dict(_axis(word, multirun) for word in words)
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


def _axis(word: str, multirun: bool) -> tuple[str, list[str]]:
    key, equals, text = word.partition("=")
    if key.startswith("~"):
        text = "null"
    elif not equals:
        raise InputError(f"expected KEY=VALUE, not {word!r}; an instance goes in instances=...")
    key = key.lstrip("+~")
    _check(key)
    if key in CHOICES:
        if not (choices := items(text)):
            raise InputError(f"{key}= needs a name")
        return key, choices
    if text in ("", "null"):
        return key, ["null"]
    if key in _LISTS:
        return key, lists(text, multirun=multirun, sizes=key == "instances")
    if key in _TEXTS:  # Only the output is open to interpolation, as in results/${solver.name}.
        return key, [(quote if key == "output" else literal)(unquote(text))]
    return key, _values(key, text)


def _check(key: str) -> None:
    first, _, rest = key.partition(".")
    if key in STOP_KEYS:
        raise InputError(f"unknown key {key!r}; did you mean stop.{key}?")
    if first == "solver" and rest.partition(".")[0] in ("instances", "repeats", "stop"):
        raise InputError(f"unknown key {key!r}; did you mean {rest}?")
    if key == "stop":
        raise InputError("stop has parts: write stop.seconds, stop.iterations or stop.target")
    if key not in _KEYS and not _OPEN_KEY.fullmatch(key):
        error = unknown("key", key, _KEYS)
        if "did you mean" in str(error):
            raise error
        raise InputError(f"unknown key {key!r}; a strategy's parameter is written solver.{key}")


def _values(key: str, text: str) -> list[str]:
    try:
        override = _PARSER.parse_override(f"{key}={text}")
    except HydraException as error:
        if re.match(r"(range|choice)\(", text):
            raise InputError(f"{key}={text}: {str(error).splitlines()[0]}") from None
        return [literal(text)]
    if not override.is_sweep_override():
        return [text]
    if not (override.is_choice_sweep() or override.is_range_sweep()):
        raise InputError(f"{key}={text}: a sweep is written a,b,c or range(1,11)")
    return list(islice(override.sweep_string_iterator(), MOST_JOBS + 1))
