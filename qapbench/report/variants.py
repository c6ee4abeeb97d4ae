"""Names each run's instance and settings, so that runs that differ in them are never pooled."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import pandas as pd

from qapbench.core.cited import MOST_DECIMALS, decimals_of, is_rounded_from
from qapbench.report.lateness import cut_short, in_time
from qapbench.report.runs import STOP_COLUMNS, exact_frame, exact_series, gap_percent, whole_cost

_FLOAT_TOLERANCE = 1e-9
_NO_LIMITS: Mapping[str, float] = MappingProxyType({})
_OF_THE_RUN = ("stop.seconds", "stop.iterations", "stop.target", "relabel")


def labelled(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that ended well and in time, with the columns that summaries and plots work from.

    `case` names the instance and `variant` the solver's settings. `reference` is the best-known
    cost, or else the least that these runs found; `hit` and `gap` (percent) are against it.
    """
    return answered(outcomes(runs[runs["status"] == "ok"]))


def outcomes(runs: pd.DataFrame, limits: Mapping[str, float] = _NO_LIMITS) -> pd.DataFrame:
    """As `labelled`, but with the runs that are `lost`: failed, or without an answer in time.

    Such a run is the worst outcome, and not a missing one. It has an infinite gap, no cost and no
    trace, and is taken to have lasted as long as any on its instance. `limits`, by clock, shows
    the runs as they stood earlier.
    """
    runs = runs.reset_index(drop=True)
    names = {"variant": variant_labels(runs), "case": case_labels(runs), "row": list(runs.index)}
    runs = runs.assign(**{name: exact_series(values) for name, values in names.items()})
    good = in_time(runs[runs["status"] == "ok"].reset_index(drop=True))
    for clock, limit in limits.items():
        good = cut_short(good, [limit] * len(good), clock)
    cases, costs = good["case"].tolist(), good["cost"].tolist()
    least = _references(
        _least(cases, costs), _least(runs["case"].tolist(), plain_values(runs["best_known"]))
    )
    references = [least[case] for case in cases]
    good = good.assign(
        reference=exact_series(references),
        hit=pd.Series(list(map(reaches, costs, references)), dtype=bool),
        gap=pd.Series(list(map(gap_percent, costs, references)), dtype=float),
        lost=False,
    )
    if len(good) == len(runs):
        return good.drop(columns="row")
    longest = good.groupby("case")[["seconds", "iterations"]].max().to_dict("index")
    rows = good.to_dict("records") + [
        run
        | {"cost": None, "solution": None, "trace": [], "hit": False, "gap": math.inf, "lost": True}
        | {"reference": least[run["case"]], "seconds": 0.0, "iterations": 0}
        | longest.get(run["case"], {})
        for run in runs[~runs["row"].isin(good["row"])].to_dict("records")
        if run["case"] in least
    ]
    rows.sort(key=lambda run: run["row"])
    return exact_frame(rows).drop(columns="row") if rows else good


def answered(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[~runs["lost"]].reset_index(drop=True)


def reaches(cost: float, target: float) -> bool:
    """Exact for whole numbers. Other costs may exceed the target by a rounding error."""
    if cost <= target:
        return True
    return bool(cost % 1 or target % 1) and math.isclose(cost, target, rel_tol=_FLOAT_TOLERANCE)


def case_labels(runs: pd.DataFrame) -> list[str]:
    """Each run's instance name, with a part of its digest where two instances share the name."""
    pairs = list(zip(runs["instance"].tolist(), runs["digest"].tolist(), strict=True))
    shared = _varying(pairs)
    return [f"{name} #{digest[:6]}" if name in shared else name for name, digest in pairs]


class _Setup(NamedTuple):
    """Everything but the seed in which two runs may differ."""

    digest: str
    best_known: float | None
    solver: str
    label: str | None
    revision: str
    relabel: bool
    seconds: float | str | None
    iterations: int | str | None
    target: float | None
    parameters: str

    @property
    def name(self) -> str:
        return self.label or self.solver


def variant_labels(
    runs: pd.DataFrame, *, ignore: Collection[str] = (), per_instance: bool = False
) -> list[str]:
    """Each run's label or solver, with the settings that tell it from the others: `tabu tenure=8`.

    Parameters in `ignore` are left out. With `per_instance`, so is a setting that changes only
    from one instance to the next, such as a time limit that grows with the size.
    """
    label = "run.label" if "run.label" in runs else "label"
    names = ("digest", "best_known", "solver", label, "revision", "relabel")
    columns = [plain_values(runs[name]) if name in runs else [None] * len(runs) for name in names]
    columns += [*stated_limits(runs).values(), list(map(repr, runs["parameters"].tolist()))]
    keys = list(map(_Setup._make, zip(*columns, strict=True)))
    distinct = dict(zip(keys, runs["parameters"].tolist(), strict=True))
    aimed = _varying((key.digest, key.target) for key in distinct if key.target is not None)
    settings = {key: _settings(given, bool(aimed), key) for key, given in distinct.items()}
    for key, revision in _shown_revisions(distinct).items():
        settings[key]["revision"] = revision
    telling: dict[str, set[str]] = defaultdict(set)
    for name in {name for values in settings.values() for name in values} - set(ignore):
        # Parameters are compared within one solver, and stop rules among all that have no label.
        scopes = {
            key: "" if name in _OF_THE_RUN and not key.label else key.name for key in settings
        }
        for scope, _ in _varying(
            ((scope, key.digest if per_instance else ""), values.get(name))
            for key, values in settings.items()
            for scope in {scopes[key], key.name}
        ):
            telling[scope].add(name)
    labels = {}
    for key, values in settings.items():
        told = telling[key.name] | (set() if key.label else telling[""])
        words = [f"{name}={value}" for name, value in values.items() if name in told]
        labels[key] = " ".join([key.name, *words])
    return [labels[key] for key in keys]


def stated_limits(runs: pd.DataFrame) -> dict[str, list[Any]]:
    """The stop columns, with a limit that grows with n as it was written: `1000*n`."""
    details = runs["details"].tolist() if "details" in runs else [{}] * len(runs)
    budgets = [each.get("budget", {}) for each in details]
    return {
        name: [
            budget.get(name.removeprefix("stop_"), limit)
            for budget, limit in zip(budgets, plain_values(runs[name]), strict=True)
        ]
        for name in STOP_COLUMNS
    }


def natural_key(label: str) -> list[Any]:
    """Sorts `k=2` before `k=10`, and `alpha=0.25` before `alpha=0.5`."""
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", label)
    return [float(part) if at % 2 else part for at, part in enumerate(parts)]


def natural_order(labels: Iterable[str]) -> list[str]:
    return sorted(dict.fromkeys(labels), key=natural_key)


def plain_values(column: "pd.Series[Any]") -> list[Any]:
    """Python's own numbers, with None for each missing one."""
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if missing else value for value, missing in pairs]


def setting_text(value: object) -> str:
    """A value as the command line spells it."""
    if isinstance(value, str):
        return value
    return json.dumps(whole_cost(value), separators=(",", ":"), sort_keys=True)


def _shown_revisions(setups: Collection[_Setup]) -> dict[_Setup, str]:
    """A part after `+` depends on the instance. It shows only in marking the runs it replaced."""
    places = {key: (key.solver, key.digest, key.revision.partition("+")[0]) for key in setups}
    latest = {places[key]: key.revision for key in sorted(setups, key=lambda key: key.revision)}
    return {
        key: place[-1][:8] if key.revision == latest[place] else f"{key.revision}-earlier"
        for key, place in places.items()
    }


def _settings(parameters: dict[str, Any], several_targets: bool, setup: _Setup) -> dict[str, str]:
    """Targets differ by instance, so their values are named only if some instance has several."""
    aim: object = setup.target
    if setup.target is not None and not several_targets:
        aim = "set"
    if setup.target is not None and setup.target == setup.best_known:
        aim = "best_known"
    limits = setup.seconds, setup.iterations, aim, setup.relabel or None
    rule = zip(_OF_THE_RUN, limits, strict=True)
    given = {"solver": setup.solver} | {name: parameters[name] for name in sorted(parameters)}
    given["revision"] = setup.revision[:8]
    given |= {name: value for name, value in rule if value is not None}
    return {name: setting_text(value) for name, value in given.items()}


def _varying(pairs: Iterable[tuple[Any, Hashable]]) -> set[Any]:
    """The keys that come with more than one value."""
    first: dict[Any, Hashable] = {}
    return {key for key, value in pairs if first.setdefault(key, value) != value}


def _references(found: Mapping[str, Any], known: Mapping[str, Any]) -> dict[str, Any]:
    """The best-known costs, or else the least found. That also stands for a cost that it rounds to.

    The decimals are those of the study's longest best-known cost.
    """
    counts = (decimals_of(cost) for cost in known.values() if isinstance(cost, float))
    decimals = max((count for count in counts if count <= MOST_DECIMALS), default=0)
    exact = {
        c: known[c]
        for c in known
        if c not in found or not is_rounded_from(known[c], found[c], decimals)
    }
    return {**found, **exact}


def _least(cases: Sequence[str], values: Sequence[Any]) -> dict[str, Any]:
    least: dict[str, Any] = {}
    for case, value in zip(cases, values, strict=True):
        if value is not None and (case not in least or value < least[case]):
            least[case] = value
    return least
