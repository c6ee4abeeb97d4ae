"""The best answer for each instance beyond QAPLIB, and what is proved about it.

Nothing is called verified or optimal unless its instance was at hand to check it just now.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np
import pandas as pd

from qapbench.qap.io.catalogue.entries import is_qaplibs
from qapbench.qap.io.check_solution import read_current
from qapbench.qap.io.formats.sln import format_solution
from qapbench.qap.report.plant import change_blocks, plant_blocks
from qapbench.report.document import Block, File, Heading, Study, Table, Text
from qapbench.report.folder import file_stem
from qapbench.report.general.results import UNCHECKED, least_cost_runs
from qapbench.report.runs import whole_cost
from qapbench.report.variants import labelled, natural_order, reaches
from qapbench.report.writers.grid import cost_text
from qapbench.report.writers.spreadsheet import csv_table

_MOST_SHOWN = 12
_MOST_LOCATIONS_PRINTED = 256
_BOUND_DIGITS = 6


def answer_sections(study: Study) -> Iterator[Block]:
    runs = labelled(study.runs)
    runs = runs[runs["solution"].notna()]
    best = least_cost_runs(runs)
    bounds: dict[str, list[Any]] = {case: [] for case in best}
    for case, details in zip(runs["case"], runs["details"], strict=True):
        # A bound that some run's cost contradicts can only have come from an edited record.
        if "lower_bound" in details and reaches(details["lower_bound"], best[case]["cost"]):
            bounds[case].append(details["lower_bound"])
    public = {}
    for case, run in best.items():
        run["details"] = run["details"] | {"lower_bound": max(bounds[case], default=None)}
        if is_qaplibs(run["instance"], run["digest"]):
            public[case] = run
    yield from _proofs(public, study)
    if not study.interrupted and study.keys.get("current") is None:
        best = {case: run for case, run in best.items() if case not in public}
    yield from _answers(best, study)


def _proofs(best: Mapping[str, dict[Any, Any]], study: Study) -> Iterator[Block]:
    """What the runs have proved on QAPLIB's instances. Any other has a paragraph of its own."""
    proved, open_ = [], []
    for case in natural_order(best):
        run, bound = best[case], best[case]["details"]["lower_bound"]
        if bound is not None and run["digest"] in study.instances:
            if _is_proved(run):
                proved.append(f"{case} ({cost_text(whole_cost(run['cost']))})")
            else:
                open_.append(f"{case} ({_bound_text(bound)})")
    if proved:
        yield Text(f"The least cost is proved optimal on {', '.join(proved)}.", strong=True)
    if open_:
        yield Text(f"The proof was stopped early, with these lower bounds: {', '.join(open_)}.")


def _answers(best: Mapping[str, dict[Any, Any]], study: Study) -> Iterator[Block]:
    checked, current = study.instances, study.keys.get("current")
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
            plant = checked.get(run["digest"])
            today = None if plant is None or current is None else read_current(plant, current)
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
        return f"{text}{stored}. {UNCHECKED}"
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
