"""Tables 1 and 2 and Figures 2 and 3: the search with and without the repair step."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.pallet.report.success import interval_text, success_table
from qapbench.papers import read_published
from qapbench.papers.yamassaki.claims import repair_verdicts
from qapbench.papers.yamassaki.protocol import report_on
from qapbench.report.document import Block, Figure, Study, Table
from qapbench.report.intervals import t_margin
from qapbench.report.style import COLOURS, MARKERS, log_ticks, plain
from qapbench.report.variants import natural_order

_ARMS = {False: "plain", True: "repair"}
_FIGURES = {
    "figure_2": ("Figure 2: time of a run that finds a solution", "winning_ms", "milliseconds"),
    "figure_3": ("Figure 3: expected time to a solution", "total_ms", "milliseconds"),
    "figure_3_runs": ("Expected number of runs to a solution", "runs_to_solve", "runs"),
}


def repair(study: Study) -> Iterator[Block]:
    return report_on(study, _sections, initial="postprocessed")


def _sections(runs: pd.DataFrame) -> Iterator[Block]:
    data = _efforts(runs)
    yield from _instances(runs)
    yield _effort_table(data)
    yield from repair_verdicts(data)
    for name, (caption, column, unit) in _FIGURES.items():
        if data["solved"].any():
            yield _figure(name, f"{caption}, with 95% intervals", data, column, unit)


def _instances(runs: pd.DataFrame) -> Iterator[Table]:
    table = read_published("yamassaki_tables_1_2").fillna({"correction": ""})
    table.insert(6, "placed", table["instance"].map(runs.groupby("case")["count"].max()))
    table = table.dropna(subset="placed").astype({"placed": int})
    for part in ("pallet", "box"):
        table[part] = table[f"{part}_length"].astype(str) + "x" + table[f"{part}_width"].astype(str)
    for number, caption, rows in (
        (1, "20 to 30 boxes", table[table["boxes"] <= 30]),
        (2, "more than 30 boxes", table[table["boxes"] > 30]),
    ):
        if len(rows):
            data = rows[["instance", "pallet", "box", "boxes", "placed", "correction"]]
            note = "boxes: the optimum. placed: the most that a run here placed without overlap."
            yield Table(
                f"table_{number}", f"Table {number}: problems with {caption}", data, note=note
            )


def _efforts(runs: pd.DataFrame) -> pd.DataFrame:
    """By instance and arm, the cost of a solution. The success rate gives a total's interval."""
    keys = ["case", "repair"]
    data = success_table(runs, keys)
    winning = 1000 * runs[runs["solved"]].groupby(keys)["seconds"].agg(["mean", t_margin])
    winning = data.join(winning, on=keys)
    for end, opposite, sign in (("", "", 0), ("_low", "_high", -1), ("_high", "_low", 1)):
        data[f"runs_to_solve{end}"] = 100 / data[f"percent{opposite}"].where(data["solved"] > 0)
        data[f"total_ms{end}"] = 1000 * data["seconds"] * data[f"runs_to_solve{end}"]
        margin = sign and sign * winning["t_margin"]
        data[f"winning_ms{end}"] = (winning["mean"] + margin).clip(lower=0)
    return data.rename(columns={"case": "instance"}).drop(columns="seconds_to_solve")


def _effort_table(data: pd.DataFrame) -> Table:
    cells = pd.DataFrame(
        {
            "solved %": interval_text(data, "percent", ".1f"),
            "runs": [f"{value:.1f}" for value in data["runs_to_solve"]],
            "ms": [f"{value:.1f}" for value in data["total_ms"]],
        },
        index=[data["instance"], data["repair"].map(_ARMS)],
    )
    shown = pd.DataFrame(cells.replace("nan", "–").unstack(fill_value="–")).swaplevel(axis=1)
    shown = shown.sort_index(axis=1, level=0, sort_remaining=False).loc[natural_order(shown.index)]
    shown.insert(0, ("", "instance"), shown.index)
    note = (
        "Pooled over the values of t and p, with Wilson's 95% interval. runs, ms: the expected "
        "cost of a solution."
    )
    return Table("repair", "Success of one run, and the cost of a solution", data, shown, note=note)


def _figure(name: str, caption: str, data: pd.DataFrame, column: str, unit: str) -> Figure:
    names = natural_order(data["instance"])

    def draw(canvas: Canvas) -> None:
        ax = canvas.subplots()
        for at, (repaired, label) in enumerate(_ARMS.items()):
            own = data[(data["repair"] == repaired) & (data["solved"] > 0)]
            value = own[column]
            errors = np.nan_to_num([value - own[f"{column}_low"], own[f"{column}_high"] - value])
            x = [names.index(instance) + 0.3 * at - 0.15 for instance in own["instance"]]
            ax.errorbar(
                x, value, errors.clip(0), fmt=MARKERS[at], color=COLOURS[at], lw=0.9, label=label
            )
        ax.set_xticks(range(len(names)), map(plain, names))
        ax.set(ylabel=unit, yscale="linear" if column == "winning_ms" else "log")
        if ax.get_yscale() == "log":
            log_ticks(ax.yaxis)
        ax.legend(loc="upper left")

    return Figure(name, caption, draw, (7, 2.4))
