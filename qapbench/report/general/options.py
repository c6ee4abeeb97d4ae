"""The keys under `report_options`, and the choice of runs that they make."""

import logging
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import partial
from typing import Any

import pandas as pd

from qapbench.core.errors import InputError, unknown
from qapbench.core.keys import names
from qapbench.core.parameters import BOOLEAN, Parameter, Parsed, Range, is_number, number
from qapbench.core.sets import set_of
from qapbench.report.general.main_table import COLUMNS, ROWS
from qapbench.report.variants import natural_order


def _targets(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping) or not all(map(is_number, value.values())):
        raise TypeError
    return {str(name): cost for name, cost in value.items()}


def _among(known: Iterable[str], value: object) -> list[str]:
    asked = [{"time": "seconds"}.get(name, name) for name in names("it", value)]
    if not asked or not set(asked) <= set(known):
        raise ValueError
    return list(dict.fromkeys(asked))


_NUMBER = number(float, Range(0, math.inf))
RULES = {
    "seconds": _NUMBER,
    "iterations": number(int, Range(0, math.inf)),
    "control": Parsed(str, "a solver"),
    "within": _NUMBER,
    "target": Parsed(_targets, "a cost by instance, as {nug30: 6200}"),
    **{key: Parsed(partial(names, key), "a list") for key in ("solvers", "instances", "published")},
    "columns": Parsed(partial(_among, COLUMNS), f"a list of some of {', '.join(COLUMNS)}"),
    "rows": Parsed(lambda value: _among(ROWS, [value])[0], " or ".join(ROWS)),
    "features": BOOLEAN,
}


def read_options(given: Mapping[str, Any], rules: Mapping[str, Parsed] = RULES) -> dict[str, Any]:
    """A bad value is ignored with a warning, so that the runs just made are still reported."""
    values = dict.fromkeys(rules)
    for name in values:
        try:
            values[name] = Parameter(name, None, rules[name], True).validate(
                given.get(name), "report_options"
            )
        except InputError as error:
            logging.getLogger(__name__).warning(f"{error}; it is ignored")
    return values


def chosen_solvers(
    contenders: pd.DataFrame, asked: Sequence[str], usual: Sequence[str]
) -> list[str]:
    """The contenders that are asked for, in that order, or else all in the experiment's order.

    A name, a label or a pattern stands for all the variants that it fits.
    """
    variants, fitting = natural_order(contenders["variant"]), _variants_fitting(contenders)
    return _chosen("solver", asked, fitting, variants) or [
        *dict.fromkeys([*(each for name in usual for each in fitting(name)), *variants])
    ]


def chosen_control(contenders: pd.DataFrame, asked: str | None, usual: Sequence[str]) -> str | None:
    """The solver that is asked for, or else the first. The results never choose it."""
    variants, fitting = natural_order(contenders["variant"]), _variants_fitting(contenders)
    if asked is None:
        return next((variant for name in usual for variant in fitting(name)), None)
    if found := fitting(asked) or fitting(f"{asked} *"):
        return found[0]
    error = unknown("solver", asked, variants)
    logging.getLogger(__name__).warning(f"report_options.control is ignored: {error}")
    return None


def _variants_fitting(contenders: pd.DataFrame) -> Callable[[str], list[str]]:
    solvers = contenders.groupby("variant")["solver"].first()
    variants = natural_order(solvers.index)

    def fitting(name: str) -> list[str]:
        begun = [each for each in variants if re.match(rf"{re.escape(name)} [\w.]+=", each)]
        exact = [name] if name in variants else begun
        return exact or [v for v in variants if solvers[v] == name or fnmatchcase(v, name)]

    return fitting


def chosen_instances(runs: pd.DataFrame, asked: Sequence[str], usual: Sequence[str]) -> list[str]:
    places, names_of = (
        {name: at for at, name in enumerate(usual)},
        dict(zip(runs["case"], runs["instance"], strict=True)),
    )
    cases = sorted(natural_order(names_of), key=lambda case: places.get(names_of[case], math.inf))

    def fitting(pattern: str) -> list[str]:
        whole = set_of(re.sub(r":count=\d+", "", pattern)) if ":count=" in pattern else pattern
        return [c for c in cases if whole in (c, set_of(c)) or fnmatchcase(names_of[c], pattern)]

    return _chosen("instance", asked, fitting, cases) or cases


def _chosen(
    what: str, asked: Sequence[str], fitting: Callable[[str], list[str]], known: list[str]
) -> list[str]:
    found = []
    for name in asked:
        found += (fits := fitting(name))
        if not fits:
            error = unknown(what, name, known)
            logging.getLogger(__name__).warning(f"report_options.{what}s: ignored an {error}")
    return list(dict.fromkeys(found))
