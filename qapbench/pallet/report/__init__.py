"""The report for any set of pallet runs: the best layouts, and how often each solver succeeds."""

import json
from collections.abc import Iterator, Sequence
from fractions import Fraction

import pandas as pd

from qapbench.pallet.instance import OPTIONS
from qapbench.pallet.layout import Layout
from qapbench.pallet.report.best import Best, best_layouts
from qapbench.pallet.report.drawing import drawings, gallery
from qapbench.pallet.report.success import interval_text, success_table
from qapbench.report.charts.heat import draw_success_map, heat_table, varied_parameters
from qapbench.report.document import Block, Figure, File, Heading, Study, Table, Text
from qapbench.report.folder import distinct_stems
from qapbench.report.variants import labelled
from qapbench.report.writers.spreadsheet import csv_text


def pallets(study: Study, with_solvers: bool = True) -> Iterator[Block]:
    runs = labelled(study.runs)
    layouts = best_layouts(runs)
    yield Heading("Pallets")
    yield _counts(layouts)
    if with_solvers and (len(runs) > len(layouts) or (runs["cost"] > 0).any()):
        yield _successes(runs)
    for solver, own in runs.groupby("solver"):
        if with_solvers and varied_parameters(own):
            yield from _heat_map(str(solver), own)
    yield gallery(layouts)
    yield from _layout_files(layouts)
    yield Text("The folder layouts holds each drawing (SVG, PNG) and its coordinates (CSV, JSON).")


def _counts(layouts: list[Best]) -> Table:
    data = pd.DataFrame(best.summary() for best in layouts)
    hidden = ["layers"]
    if not any(best.instance.has_heights for best in layouts):
        hidden += ["side_up", "per_layer", "load_height"]
    if data["load_weight"].isna().all():
        hidden.append("load_weight")
    shown = data.drop(columns=hidden)
    shown["optimal"] = ["proved" if best.optimal else "not proved" for best in layouts]
    shown = shown.rename(columns={"filled_percent": "filled %", "per_layer": "layers × boxes"})
    shown = shown.rename(columns=lambda name: name.replace("_", " "))
    formats = {"filled %": ".1f", "load height": ".10g", "load weight": ".10g"}
    return Table("pallets", "The best layout of each pallet", data, shown, formats)


def _successes(runs: pd.DataFrame) -> Table:
    data = success_table(runs, ["case", "variant"]).rename(columns={"case": "instance"})
    shown = pd.DataFrame(
        {
            "instance": data["instance"],
            "solver": data["variant"],
            "solved": data["solved"].astype(str) + "/" + data["runs"].astype(str),
            "solved %": interval_text(data, "percent", ".1f"),
            "mean count": data["mean_count"],
            "ms a run": 1000 * data["seconds"],
            "ms to solve": 1000 * data["seconds_to_solve"],
        }
    )
    note = (
        "A run solves its pallet if it places the boxes that it was asked for, or else reaches the "
        "upper bound. The range in brackets is Wilson's 95% interval. The time to solve is that of "
        "all the runs, divided by the number that succeeded."
    )
    formats = dict.fromkeys(shown.columns[-3:], ".2f")
    return Table("pallet_success", "Success by solver", data, shown, formats, note, keys=2)


def _heat_map(solver: str, runs: pd.DataFrame) -> Iterator[Block]:
    table = 100 * heat_table(runs, value="solved")
    name, caption = f"solved_{solver}", f"Runs of {solver} that solved their pallet"
    inches = (6.0, 1.2 + 0.2 * min(len(table), 24))
    yield Figure(
        name, caption, lambda on: draw_success_map(on.subplots(), table, "solved %"), inches
    )
    data = table.add_prefix(f"{table.columns.name!s}=").reset_index()
    yield Table(name, caption, data, printed=False)


def _layout_files(layouts: Sequence[Best]) -> Iterator[File]:
    """Each layout to take away: drawings as SVG and PNG, and coordinates as CSV and JSON."""
    stems = distinct_stems({best.name: best.name.replace(":", "_") for best in layouts})
    for best in layouts:
        for suffix, content in (drawings(best) | _coordinates(best)).items():
            yield File(f"layouts/{stems[best.name]}.{suffix}", content)


def _coordinates(best: Best) -> dict[str, str | bytes]:
    instance = best.instance
    fields = ("x", "y", "z", "dx", "dy", "dz") if instance.has_heights else ("x", "y", "dx", "dy")
    boxes = Layout(best.count, best.upper_bound, instance, best.tiers).boxes
    document = {
        **best.summary(),
        "pallet": instance.pallet,
        "box": instance.box,
        **{option: getattr(instance, option) for option in OPTIONS},
        "boxes": [dict(zip(fields, box, strict=True)) for box in boxes],
    }
    return {
        "csv": csv_text({field: [box[at] for box in boxes] for at, field in enumerate(fields)}),
        "json": json.dumps(document, default=_number) + "\n",
    }


def _number(exact: Fraction) -> int | float:
    return int(exact) if exact.denominator == 1 else float(exact)
