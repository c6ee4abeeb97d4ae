"""The best answer for each instance beyond QAPLIB, and what is proved about it.

Nothing is called verified or optimal unless its instance was at hand to check it just now.
"""

from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from qapbench.core.errors import listed
from qapbench.core.sets import MOST_SINGLED_OUT, in_large_sets, set_of
from qapbench.qap.data.constraints import constraints_of
from qapbench.qap.data.instance import Instance, Permutation, reading_of
from qapbench.qap.data.matrices import LARGEST_RELAXED
from qapbench.qap.data.names import sides_of
from qapbench.qap.io.catalogue.entries import entries, is_qaplibs
from qapbench.qap.io.check_solution import read_current
from qapbench.qap.io.formats.sln import format_solution
from qapbench.qap.report.floor_plan import FloorPlan
from qapbench.report.answers import UNCHECKED, against_today, least_cost_runs, read_from
from qapbench.report.document import Block, Figure, File, Heading, Study, Table, Text
from qapbench.report.folder import distinct_stems
from qapbench.report.ranks import as_contenders
from qapbench.report.runs import whole_cost
from qapbench.report.variants import labelled, natural_order, reaches
from qapbench.report.writers.grid import cost_text
from qapbench.report.writers.spreadsheet import csv_table

_MOST_LOCATIONS_PRINTED = 256
_BOUND_DIGITS = 6
_MOST_DRAWN = 400  # locations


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
    yield from (
        _proofs(public, study) if study.keys.get("bounds") is None else [_bounds(best, study)]
    )
    if not study.interrupted and study.keys.get("current") is None:
        left_out = {*public, *in_large_sets(best)}
        best = {case: run for case, run in best.items() if case not in left_out}
    # A comparison on instances that nobody has to lay out keeps its files, but needs no section.
    is_benchmark = as_contenders(runs)["variant"].nunique() > 1 and not study.interrupted
    is_benchmark &= study.keys.get("current") is None and all(map(_is_public, best))
    yield from (
        block for block in _answers(best, study) if not is_benchmark or isinstance(block, File)
    )


def _is_public(name: str) -> bool:
    return name in entries() or set_of(name) != name


def _proofs(best: Mapping[str, dict[Any, Any]], study: Study) -> Iterator[Block]:
    """What the runs have proved on QAPLIB's instances. `_answers` says it for the others."""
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
        yield Text(f"The least cost is above the lower bound on {', '.join(open_)}.")


def _answers(best: Mapping[str, dict[Any, Any]], study: Study) -> Iterator[Block]:
    """Saves every answer. A few are described one by one, and many get a row each in a table."""
    if best:
        yield Heading("Best answers")
    rows = []
    for case, stem in distinct_stems({case: case for case in natural_order(best)}).items():
        run, cost = best[case], whole_cost(best[case]["cost"])
        permutation = [int(location) - 1 for location in run["solution"].split()]
        numbered = [(at + 1, to + 1) for at, to in enumerate(permutation)]
        pairs = run["details"].get("assignment") or numbered
        places = pd.DataFrame(pairs, columns=["facility", "location"])
        yield File(f"solutions/{stem}.sln", format_solution(permutation, cost))
        yield File(f"solutions/{stem}.csv", csv_table(places))
        if len(best) <= MOST_SINGLED_OUT:
            yield from _described(run, stem, np.array(permutation), places, study)
        else:
            proof = "proved optimal" if run["digest"] in study.instances and _is_proved(run) else ""
            rows.append((case, cost, run["details"]["lower_bound"], proof, f"solutions/{stem}.sln"))
    if rows:
        columns = ["instance", "cost", "lower_bound", "proof", "file"]
        data = pd.DataFrame(rows, columns=columns, dtype=object)
        yield Table("answers", "The best answer for each instance", data)


def _described(
    run: dict[Any, Any], stem: str, answer: Permutation, places: pd.DataFrame, study: Study
) -> Iterator[Block]:
    case, plant = run["case"], study.instances.get(run["digest"])
    worth = _worth(run, study)
    yield Text(f"{worth} It is saved as solutions/{stem}.sln and .csv.", strong=True)
    if not reaches(run["cost"], cheaper := run["details"].get("cheaper", run["cost"])):
        yield Text(
            f"The attempt at a proof came upon an answer that costs only {cost_text(cheaper)}. "
            "To get it, search for longer, or use solver=exact.",
            strong=True,
        )
    today, current = None, study.keys.get("current")
    if current is not None and plant is None:
        yield Text(f"Without its instance, the answer cannot be compared with {current}.")
    elif current is not None and plant is not None:
        today = read_current(plant, current)
        yield _change(plant, answer, today)
        places = _moves(plant, answer, today)
    if today is not None or run["details"].get("assignment"):
        yield Table(f"answer_{stem}", f"Which facility goes where in {case}", places)
    elif len(answer) <= _MOST_LOCATIONS_PRINTED:
        yield Text(f"The locations of facilities 1, 2, ...: {run['solution']}")
    if plant is not None:
        yield from _plant_blocks(case, stem, plant, answer, today)


def _is_proved(run: dict[Any, Any]) -> bool:
    bound = run["details"].get("lower_bound")
    return bound is not None and reaches(whole_cost(run["cost"]), bound)


def _worth(run: dict[Any, Any], study: Study) -> str:
    cost, bound = whole_cost(run["cost"]), run["details"].get("lower_bound")
    text = f"The best answer for {run['case']} has cost {cost_text(cost)}"
    if run["digest"] not in study.instances:
        stored = "" if bound is None else f", and its stored lower bound is {_bound_text(bound)}"
        return f"{text}{stored}. {UNCHECKED}"
    if bound is None:
        return f"{text}."
    if _is_proved(run):
        return f"{text}, which is proved optimal."
    text += f"; the lower bound is {_bound_text(bound)}"
    if (excess := _excess(cost, bound)) is not None:
        text += f", so it is at most {excess:g}% above the optimum"
    if run["n"] - len(run["details"].get("constraints", {}).get("fixed", ())) <= LARGEST_RELAXED:
        more = max(60, 10 * (study.keys.get("bounds") or 0))
        text += f". More seconds may give a closer bound, as with bounds={more:g}"
    return f"{text}."


def _excess(cost: float, bound: float | None) -> float | None:
    """The most by which the cost can exceed the optimum, in percent, rounded up to two digits."""
    if bound is None or bound <= 0 <= cost:
        return None
    share = (
        100 * (Fraction(cost) - Fraction(bound)) / min(abs(Fraction(cost)), abs(Fraction(bound)))
    )
    return float(Context(2, ROUND_CEILING).divide(share.numerator, share.denominator))


def _bounds(best: Mapping[str, dict[Any, Any]], study: Study) -> Table:
    rows = []
    for case in natural_order(best):
        cost, bound = whole_cost(best[case]["cost"]), best[case]["details"]["lower_bound"]
        bound = bound if best[case]["digest"] in study.instances else None
        rows.append((case, cost, bound, 0 if bound == cost else _excess(cost, bound)))
    columns = ["instance", "least_cost", "lower_bound", "most_above_optimum_percent"]
    data = pd.DataFrame(rows, columns=columns, dtype=object)
    shown = data.set_axis(
        ["instance", "least cost", "lower bound", "at most % above the optimum"], axis=1
    )
    shown["lower bound"] = ["" if bound is None else _bound_text(bound) for _, _, bound, _ in rows]
    note = (
        "A close bound takes about 1 s at n = 20, 10 s at n = 30, and a minute at n = 40. With far "
        f"less, or above n = {LARGEST_RELAXED}, there are only the quick bounds, which are weak."
    )
    caption = "How far the least cost found can be from the optimum"
    return Table("bounds", caption, data, shown, note=note * any(row[-1] != 0 for row in rows))


def _bound_text(bound: float) -> str:
    """Keeps six digits, or all before the point. It rounds down, so that it is still a bound."""
    exact = Decimal(str(bound))
    digits = max(_BOUND_DIGITS, exact.adjusted() + 1)
    return f"{Context(digits, ROUND_FLOOR).normalize(exact):f}"


def _change(plant: Instance, answer: Permutation, today: Permutation) -> Text:
    breakers = [sides_of(plant)[0].labels[at] for at in constraints_of(plant).breakers(today)]
    breaks, moves = f"the constraints on {listed(breakers)}" * bool(breakers), sum(answer != today)
    return against_today(
        "answer", plant.cost(today), plant.cost(answer), breaks, moves, len(answer)
    )


def _moves(plant: Instance, answer: Permutation, today: Permutation) -> pd.DataFrame:
    facilities, locations = (side.labels for side in sides_of(plant))
    rows = [
        (facility, locations[old], locations[new], "no" if old == new else "yes")
        for facility, old, new in zip(facilities, today, answer, strict=True)
    ]
    return pd.DataFrame(rows, columns=["facility", "today", "location", "moves"])


def _plant_blocks(
    case: str, stem: str, plant: Instance, answer: Permutation, today: Permutation | None
) -> Iterator[Block]:
    """For a planner: how the input was read, its constraints, and the picture."""
    reading, constraints = reading_of(plant), constraints_of(plant)
    if reading is not None:
        yield read_from(reading)
    if constraints:
        facilities, locations = (side.labels for side in sides_of(plant))
        rules = [f"{facilities[who]} at {locations[at]}" for who, at in constraints.fixed.items()]
        for who, bad in constraints.forbidden.items():
            rules.append(f"{facilities[who]} not at {' or '.join(locations[at] for at in bad)}")
        yield Text(f"The constraints: {'; '.join(rules)}.")
    points = None if reading is None else reading.points
    if today is None and points is None and not (plant.facility_names or plant.location_names):
        return
    if plant.n > _MOST_DRAWN:
        yield Text(f"{case} is not drawn, as it has over {_MOST_DRAWN} locations.")
        return
    plan = FloorPlan(plant, points, answer, today)
    yield Figure(f"plant_{stem}", f"The layout of {case}. {plan.legend}", plan.draw, plan.inches)
