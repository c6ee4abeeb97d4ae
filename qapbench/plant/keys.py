"""The keys of a plant's rules, and the forms in which they may be written."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import yaml

from qapbench.core.errors import InputError
from qapbench.core.keys import Key, labelled_pairs
from qapbench.core.parameters import Parameter, Range, number
from qapbench.files.numerals import PLAIN
from qapbench.plant.model import MOST_ALTERNATIVES
from qapbench.qap.problem import QAP

_TASKS = ("run", "tune", "check", "read")
MAX_MOVES = Parameter("max_moves", None, number(int, Range(0, math.inf)), optional=True)
ALTERNATIVES = Parameter("alternatives", 1, number(int, Range(1, MOST_ALTERNATIVES)))


def amount(key: str, given: Any) -> float:
    """A number from 0 up, which may be written as text."""
    try:
        if isinstance(given, bool) or not 0 <= (value := float(given)) < math.inf:
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{key}: {given!r:.40} is not a number from 0 up") from None
    return value


def amounts(key: str, given: Any) -> Any:
    """`sizes` or `capacities`: a number, a list or a mapping of them, or else text to look up."""
    if isinstance(given, str) and given.startswith("{"):
        given = labelled_pairs(key, "{Cut:120,Weld:80}", given)
    elif isinstance(given, str) and given.startswith("["):
        given = _list(key, given)
    if given is None or (isinstance(given, str) and not PLAIN.fullmatch(given)):
        return given
    if isinstance(given, Mapping):
        return {name: amount(key, value) for name, value in given.items()}
    if isinstance(given, list | tuple | range):
        return [amount(key, value) for value in given]
    return amount(key, given)


def spans(key: str, given: Any) -> list[list[Any]] | None:
    """`apart` or `near`: for each pair, its two departments and a distance."""
    rows = _list(key, given) if isinstance(given, str) else given
    if not rows:
        return None
    if isinstance(rows, list | tuple) and not isinstance(rows[0], list | tuple):
        rows = [rows]
    if not isinstance(rows, list | tuple) or any(
        not isinstance(row, list | tuple) or len(row) != 3 for row in rows
    ):
        raise InputError(f"{key} is written as in '{key}=[[Paint,Weld,30]]', not {given!r:.60}")
    return [
        [
            *(int(n) if isinstance(n, float) and n % 1 == 0 else n for n in pair),
            amount(key, distance),
        ]
        for *pair, distance in rows
    ]


def _list(key: str, text: str) -> Any:
    """Its items stay text, since a label may look like a number."""
    try:
        return yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError:
        raise InputError(f"{key}: {text!r:.60} is not one list; this key cannot be swept") from None


KEYS = (
    # Today's layout is a part of the plant, so a report cannot be given another.
    *(
        replace(key, tasks=_TASKS) if key.name == "current" else key
        for key in QAP.keys
        if key.name != "bounds"
    ),
    *(
        Key(name, None, partial(parse, name), "labels", tasks=_TASKS, binding=True)
        for name, parse in {
            "sizes": amounts,
            "capacities": amounts,
            "apart": spans,
            "near": spans,
        }.items()
    ),
    *(
        Key(
            each.name,
            each.default,
            partial(each.validate, owner="config"),
            tasks=_TASKS,
            binding=True,
        )
        for each in (MAX_MOVES, ALTERNATIVES)
    ),
)
