"""The best answer for each instance beyond QAPLIB, and any that beats a best-known cost.

Nothing is called verified or optimal unless its instance was at hand to check it just now.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np
import pandas as pd

from qapbench.qap.catalogue.entries import is_qaplibs
from qapbench.qap.formats.sln import format_solution
from qapbench.report.document import Block, File, Heading, Study, Table, Text
from qapbench.report.folder import file_stem
from qapbench.report.general.plant import change_blocks, plant_blocks
from qapbench.report.runs import whole_cost
from qapbench.report.variants import natural_order, reaches
from qapbench.report.writers.grid import cost_text
from qapbench.report.writers.spreadsheet import csv_table

_MOST_SHOWN = 12
_MOST_LOCATIONS_PRINTED = 256
_BOUND_DIGITS = 6
_UNCHECKED = "That is not checked, as the instance could not be loaded."


def new_best_blocks(runs: pd.DataFrame, checked: Collection[str]) -> Iterator[Block]:
    known = runs[runs["best_known"].notna() & runs["solution"].notna()]
    for case, run in _least_cost_runs(known).items():
        if not reaches(run["best_known"], run["cost"]):
            cost, best = (cost_text(whole_cost(run[name])) for name in ("cost", "best_known"))
            finding = f"found a verified cost of {cost}, below the best known, {best}."
            if run["digest"] not in checked:
                finding = f"has a stored cost of {cost}, below the best known, {best}. {_UNCHECKED}"
            yield Text(f"On {case}, {run['variant']} {finding} Its solution is in runs.csv.", True)


def proof_blocks(runs: pd.DataFrame, checked: Collection[str]) -> Iterator[Block]:
    """What `exact` has shown on QAPLIB's instances. Any other has a paragraph of its own."""
    bounds, proved, open_ = _proved_bounds(runs), [], []
    best = _least_cost_runs(runs[runs["case"].isin(bounds) & runs["digest"].isin(list(checked))])
    for case in natural_order(best):
        if is_qaplibs(best[case]["instance"], best[case]["digest"]):
            cost = whole_cost(best[case]["cost"])
            if reaches(cost, bounds[case]):
                proved.append(f"{case} ({cost_text(cost)})")
            else:
                open_.append(f"{case} ({_bound_text(bounds[case])})")
    if proved:
        yield Text(f"The least cost is proved optimal on {', '.join(proved)}.", strong=True)
    if open_:
        yield Text(f"exact was stopped early, with these lower bounds: {', '.join(open_)}.")


def _proved_bounds(runs: pd.DataFrame) -> dict[str, Any]:
    """The greatest bound from `exact`, by instance, unless some run's cost contradicts it."""
    bounds: dict[str, Any] = {}
    if "lower_bound" in runs and "optimal" in runs:
        least = runs.groupby("case")["cost"].min()
        own = runs[(runs["solver"] == "exact") & runs["optimal"].notna()]
        for case, bound in zip(own["case"], own["lower_bound"].tolist(), strict=True):
            if reaches(bound, least[case]):
                bounds[case] = max(bound, bounds.get(case, bound))
    return bounds


def answer_blocks(runs: pd.DataFrame, study: Study, qaplib_too: bool = False) -> Iterator[Block]:
    runs, checked = runs[runs["solution"].notna()], study.checked
    keys = zip(runs["instance"].tolist(), runs["digest"].tolist(), runs["details"], strict=True)
    wanted = [
        qaplib_too or "assignment" in details or not is_qaplibs(*key) for *key, details in keys
    ]
    own = runs[pd.Series(wanted, runs.index, bool) | runs["digest"].isin(list(study.current))]
    best = _least_cost_runs(own)
    for case, bound in _proved_bounds(own).items():
        details = best[case]["details"]
        bound = max(bound, details.get("lower_bound", bound))
        best[case]["details"] = details | {"lower_bound": bound}
    stems = _stems(natural_order(best))
    if best:
        yield Heading("Best answers")
    for case, stem in stems.items():
        run = best[case]
        permutation = [int(location) - 1 for location in run["solution"].split()]
        pairs = run["details"].get("assignment") or [
            (at + 1, to + 1) for at, to in enumerate(permutation)
        ]
        places = pd.DataFrame(pairs, columns=["facility", "location"])
        yield File(f"solutions/{stem}.sln", format_solution(permutation, whole_cost(run["cost"])))
        yield File(f"solutions/{stem}.csv", csv_table(places))
        if len(best) <= _MOST_SHOWN:
            worth = _worth(run, run["digest"] in checked)
            yield Text(f"{worth} It is saved as solutions/{stem}.sln and .csv.", strong=True)
            plant, today = study.plants.get(run["digest"]), study.current.get(run["digest"])
            if plant is not None and today is not None:
                yield from change_blocks(case, stem, plant, np.array(permutation), today)
            elif run["details"].get("assignment"):
                yield Table(f"answer_{stem}", f"Which facility goes where in {case}", places)
            elif len(permutation) <= _MOST_LOCATIONS_PRINTED:
                yield Text(f"The locations of facilities 1, 2, ...: {run['solution']}")
            if plant is not None:
                yield from plant_blocks(case, stem, plant, np.array(permutation), today)
    if len(best) > _MOST_SHOWN:
        rows = [
            (
                case,
                whole_cost(best[case]["cost"]),
                best[case]["details"].get("lower_bound"),
                "proved optimal" * (best[case]["digest"] in checked and _is_proved(best[case])),
                f"solutions/{stem}.sln",
            )
            for case, stem in stems.items()
        ]
        columns = ["instance", "cost", "lower_bound", "proof", "file"]
        data = pd.DataFrame(rows, columns=columns, dtype=object)
        yield Table("answers", "The best answer for each instance", data)


def _least_cost_runs(runs: pd.DataFrame) -> dict[str, dict[Any, Any]]:
    """By instance. Ties go by variant and repeat, never by which run ended first."""
    ranked = zip(
        *(runs[name].tolist() for name in ("cost", "variant", "repeat", "case")), strict=True
    )
    first: dict[str, int] = {}
    for (*_, case), at in sorted(zip(ranked, range(len(runs)), strict=True)):
        first.setdefault(case, at)
    return {run["case"]: run for run in runs.iloc[list(first.values())].to_dict("records")}


def _stems(cases: list[str]) -> dict[str, str]:
    """File names that stay apart even on a system that ignores case."""
    folded = Counter(case.casefold() for case in cases)
    return {case: file_stem(case + " " * (folded[case.casefold()] > 1)) for case in cases}


def _is_proved(run: dict[Any, Any]) -> bool:
    bound = run["details"].get("lower_bound")
    return bound is not None and reaches(whole_cost(run["cost"]), bound)


def _worth(run: dict[Any, Any], checked: bool) -> str:
    cost, bound = whole_cost(run["cost"]), run["details"].get("lower_bound")
    text = f"The best answer for {run['case']} has cost {cost_text(cost)}"
    if not checked:
        stored = "" if bound is None else f", and its stored lower bound is {_bound_text(bound)}"
        return f"{text}{stored}. {_UNCHECKED}"
    if bound is None:
        return f"{text}."
    if _is_proved(run):
        return f"{text}, which is proved optimal."
    return f"{text}; the lower bound is {_bound_text(bound)}."


def _bound_text(bound: float) -> str:
    """Six digits, or all the whole ones. It is rounded down, so it remains a bound."""
    exact = Decimal(str(bound))
    digits = max(_BOUND_DIGITS, exact.adjusted() + 1)
    return f"{Context(digits, ROUND_FLOOR).normalize(exact):f}"
