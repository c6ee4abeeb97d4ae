"""The report for any set of pallet runs: the best layouts, and how often each solver succeeds."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from qapbench.pallet.instance import Instance
from qapbench.pallet.report.best import Best, best_layouts
from qapbench.pallet.report.drawing import gallery
from qapbench.pallet.report.files import DRAWINGS, FIRST_FEW, LONG_LIST, layout_files
from qapbench.pallet.report.success import interval_text, success_table
from qapbench.report.answers import read_from
from qapbench.report.charts.heat import draw_success_map, heat_table, varied_parameters
from qapbench.report.document import Block, Figure, Heading, Study, Table, Text
from qapbench.report.general.options import RULES, chosen_instances, read_options
from qapbench.report.variants import labelled


def pallets(study: Study, with_solvers: bool = True) -> Iterator[Block]:
    runs = labelled(study.runs)
    layouts = best_layouts(runs, study.instances)
    options = read_options(study.options, {"instances": RULES["instances"], "drawings": DRAWINGS})
    by_name = {best.name: best for best in layouts}
    chosen = [
        by_name[name] for name in chosen_instances(runs, options["instances"] or (), usual=())
    ]
    tables = [_counts(layouts, chosen)]
    if with_solvers and (len(runs) > len(layouts) or (runs["cost"] > 0).any()):
        tables.append(_successes(runs))
    yield Heading("Pallets")
    readings = {
        id(each.reading): each.reading
        for each in study.instances.values()
        if isinstance(each, Instance)
    }
    yield from map(read_from, filter(None, readings.values()))
    if len(layouts) > LONG_LIST:
        proved = sum(best.optimal for best in layouts)
        yield Text(f"Proved optimal: {proved:,} of {len(layouts):,} loads.")
    if len(chosen) > LONG_LIST:
        tables = [replace(table, terminal_rows=FIRST_FEW) for table in tables]
    yield from tables
    for solver, own in runs.groupby("solver"):
        if with_solvers and varied_parameters(own):
            yield from _heat_map(str(solver), own)
    yield gallery(chosen)
    yield from layout_files(layouts, chosen, options["drawings"])


def _counts(layouts: list[Best], chosen: list[Best]) -> Table:
    """Readers are shown the `chosen`. The CSV file has every pallet."""
    data = pd.DataFrame(best.summary for best in layouts)
    hidden = ["layers"]
    if not any(best.instance.has_heights for best in layouts):
        hidden += ["side_up", "per_layer", "load_height"]
    if data["load_weight"].isna().all():
        hidden.append("load_weight")
    shown = pd.DataFrame(best.summary for best in chosen).drop(columns=hidden)
    shown["optimal"] = ["proved" if best.optimal else "not proved" for best in chosen]
    if any(best.instance.has_heights or best.instance.overhang for best in layouts):
        shown["least support %"] = [100 * best.least_support for best in chosen]
    shown = shown.rename(columns={"filled_percent": "filled %", "per_layer": "layers × boxes"})
    shown = shown.rename(columns=lambda name: name.replace("_", " "))
    formats = dict.fromkeys(["filled %", "least support %"], ".1f")
    formats |= dict.fromkeys(["load height", "load weight"], ".10g")
    note = f"All {len(layouts):,} pallets are in pallets.csv." * (len(chosen) < len(layouts))
    return Table("pallets", "The best layout of each pallet", data, shown, formats, note)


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
