"""The best plans for each plant: where each department goes, and what each move saves."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from qapbench.core.errors import listed
from qapbench.core.sets import MOST_SINGLED_OUT
from qapbench.plant.check import faults, in_words
from qapbench.plant.instance import Locations, Plant
from qapbench.plant.report.drawing import MOST_DRAWN, Drawing
from qapbench.plant.run import from_text, pooled
from qapbench.report.answers import UNCHECKED, against_today, least_cost_runs, read_from
from qapbench.report.document import Block, Figure, File, Heading, Study, Table, Text
from qapbench.report.folder import distinct_stems
from qapbench.report.runs import whole_cost
from qapbench.report.variants import labelled, natural_order
from qapbench.report.writers.grid import cost_text
from qapbench.report.writers.spreadsheet import csv_table

_MOST_SIDE_BY_SIDE, _MOST_PRINTED = 5, 60


def answer_sections(study: Study) -> Iterator[Block]:
    """Every plan is saved. Those of a few plants are described too."""
    runs = labelled(study.runs)
    best = least_cost_runs(runs[runs["solution"].notna()])
    if len(best) > 1 and not study.interrupted:  # Nobody has to lay out a benchmark's instances.
        best = {case: run for case, run in best.items() if pd.isna(run["best_known"])}
    if best:
        yield Heading("Best plans")
    for case, stem in distinct_stems({case: case for case in natural_order(best)}).items():
        run, cost = best[case], cost_text(whole_cost(best[case]["cost"]))
        if (plant := study.instances.get(run["digest"])) is None:
            yield Text(f"The best plan for {case} has cost {cost}. {UNCHECKED}", strong=True)
            continue
        own = runs[runs["case"] == case]
        is_proved = "optimal" in own and bool((own["optimal"] == 1).any())
        if is_proved:
            run = least_cost_runs(own[own["optimal"] == 1])[case]
        texts = [text for each in own["details"] for text in each.get("alternatives", ())]
        found = pooled(plant, [run["solution"], *texts])
        plans = {f"plan {at}": plan for at, plan in enumerate(found, start=1)}
        for at, plan in enumerate(plans.values(), start=1):
            path = f"alternative_{stem}_{at}.csv" if at > 1 else f"solutions/{stem}.csv"
            yield _file(path, plant, plan)
        proof = ", which is proved optimal" * is_proved
        saved = f"It is saved as solutions/{stem}.csv."
        yield Text(f"The best plan for {case} has cost {cost}{proof}. {saved}", strong=True)
        if len(best) <= MOST_SINGLED_OUT:
            yield from _described(case, stem, plant, plans, is_proved)
            by_moves = [each.get("by_moves", ()) for each in own["details"]]
            yield from _savings(case, stem, plant, by_moves, is_proved)


def _file(path: str, plant: Plant, plan: Locations) -> File:
    places = {"facility": plant.departments.labels, "location": _names(plant, plan)}
    # A later report may have other rules, and then removes all but the best plan.
    return File(path, csv_table(pd.DataFrame(places)), is_answer="/" in path)


def _names(plant: Plant, plan: Locations) -> list[str]:
    return [plant.locations.labels[at] for at in plan]


def _described(
    case: str, stem: str, plant: Plant, plans: dict[str, list[int]], is_proved: bool
) -> Iterator[Block]:
    if len(plans) < plant.alternatives:
        there = "There are only" if is_proved else "The search found only"
        yield Text(f"{there} {len(plans)} of the {plant.alternatives} distinct plans asked for.")
    today = {} if plant.current is None else {"today": [*plant.current]}
    if today:
        yield _change(plant, plans["plan 1"], today["today"])
    if len(plans) > 1:
        yield _alternatives(case, stem, plant, plans)
    shown = today | dict([*plans.items()][:_MOST_SIDE_BY_SIDE])
    places = pd.DataFrame(
        {"department": plant.departments.labels, "size": _numbers(plant.sizes)}
        | {title: _names(plant, plan) for title, plan in shown.items()}
    )
    is_short = max(plant.n, plant.locations.count) <= _MOST_PRINTED
    yield Table(f"plan_{stem}", f"Which department goes where in {case}", places, brief=is_short)
    if (plant.sizes != 1).any() or (plant.capacities != 1).any():
        loads = pd.DataFrame(
            {"location": plant.locations.labels, "capacity": _numbers(plant.capacities)}
            | {title: _numbers(plant.loads(plan)) for title, plan in shown.items()}
        )
        yield Table(f"space_{stem}", f"The space that is taken in {case}", loads, brief=is_short)
    if plant.reading:
        yield read_from(plant.reading)
    if rules := [in_words(plant, rule) for rule in plant.rules if rule.key != "capacities"]:
        yield Text(f"The rules: {'; '.join(rules)}.")
    if max(plant.n, plant.locations.count) > MOST_DRAWN:
        yield Text(f"{case} is not drawn, as it has over {MOST_DRAWN} departments or locations.")
    else:
        drawing = Drawing(plant, shown)
        yield Figure(
            f"plant_{stem}", f"The plans for {case}. {drawing.legend}", drawing.draw, drawing.inches
        )


def _numbers(values: Any) -> pd.Series:
    return pd.Series([whole_cost(float(f"{value:.10g}")) for value in values], dtype=object)


def _change(plant: Plant, plan: Locations, today: Locations) -> Text:
    broken, moves = faults(plant, today), len(plant.moved(plan))
    breaks = f"these rules: {listed(broken)}" * bool(broken)
    return against_today("plan", plant.cost(today), plant.cost(plan), breaks, moves, plant.n)


def _alternatives(case: str, stem: str, plant: Plant, plans: dict[str, list[int]]) -> Table:
    first, rows = plans["plan 1"], []
    for title, plan in plans.items():
        row = {
            "plan": title,
            "cost": plant.cost(plan),
            "above the best": plant.cost(plan) - plant.cost(first),
        }
        row |= {} if plant.current is None else {"moves": len(plant.moved(plan))}
        rows.append(row | {"differs in": _moves(plant, first, plan)})
    note = f"Plan 2 is saved as alternative_{stem}_2.csv, and so on. Mirror images are left out."
    return Table(
        f"alternatives_{stem}", f"The alternatives for {case}", pd.DataFrame(rows), note=note
    )


def _moves(plant: Plant, before: Locations, after: Locations, most: int = 5) -> str:
    names = zip(plant.departments.labels, _names(plant, before), _names(plant, after), strict=True)
    moves = [f"{who} to {new}" for who, old, new in names if old != new]
    return ", ".join(moves[:most]) + f" and {len(moves) - most} more" * (len(moves) > most)


def _savings(
    case: str, stem: str, plant: Plant, found: Sequence[Sequence[str | None]], is_proved: bool
) -> Iterator[Block]:
    """For each number of moves, the best plan of any run."""
    if plant.current is None or not any(found):
        return
    today, rows = plant.cost(plant.current), []
    lacking = "no plan keeps the rules" if is_proved else "no plan that keeps the rules was found"
    for most, texts in enumerate(zip(*filter(None, found), strict=False)):
        row: dict[str, Any] = {
            "moves at most": most,
            "cost": None,
            "saving": None,
            "saving %": None,
        }
        if plans := [from_text(text) for text in set(texts) if text]:
            plan = min(sorted(plans), key=plant.cost)
            saving = today - plant.cost(plan)
            row |= {"cost": plant.cost(plan), "saving": saving}
            row |= {"saving %": 100 * saving / abs(today) if today else None}
            yield _file(f"moves_{stem}_{most}.csv", plant, plan)
        rows.append(row | {"the moves": _moves(plant, plant.current, plan) if plans else lacking})
    data, caption = (
        pd.DataFrame(rows, dtype=object),
        f"The saving for each number of moves in {case}",
    )
    note = f"Each row is a plan of its own, which is saved as moves_{stem}_K.csv."
    yield Table(f"savings_{stem}", caption, data, formats={"saving %": ".1f"}, note=note)

    def draw(canvas: Canvas) -> None:
        ax, known = canvas.subplots(), data.dropna(subset="saving")
        ax.bar(known["moves at most"], known["saving"].astype(float), width=0.6)
        ax.set(xlabel="departments moved, at most", ylabel="saving on today's cost")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))

    if len(data) > 2:
        yield Figure(f"savings_{stem}", caption, draw)
