"""Tables 1 and 2 and Figures 2 and 3: the search with and without the repair step."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.report.success import interval_text, success_table
from qapbench.papers import read_published
from qapbench.papers.yamassaki.protocol import report_on
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.intervals import Z_95, t_margin
from qapbench.report.style import COLOURS, MARKERS, log_ticks, plain
from qapbench.report.variants import natural_order

_ARMS = {False: "plain", True: "repair"}
_FIGURES = {
    "figure_2": ("Figure 2: time of a run that finds a solution", "winning_ms", "milliseconds"),
    "figure_3": ("Figure 3: expected time to a solution", "total_ms", "milliseconds"),
    "figure_3_runs": ("Expected number of runs to a solution", "runs_to_solve", "runs"),
}
_HARD = [f"E{number}" for number in range(21, 31)]
_LARGEST = ["E33", "E34"]
_RUNS_IN_VAIN = 180
# Repair's effort as a share of the plain search's: what is measured, where, and the paper's figure.
_Claim = tuple[str, str, list[str], float]
_RATIOS = (
    ("runs_to_solve", "the runs to a solution", _HARD, 0.47),
    ("runs_to_solve", "the runs to a solution", ["E31", "E32"], 0.44),
    ("winning_ms", "the time of the successful run", _HARD, 1.19),
)


def repair(study: Study) -> Iterator[Block]:
    return report_on(study, _sections, initial="postprocessed")


def _sections(runs: pd.DataFrame) -> Iterator[Block]:
    data = _efforts(runs)
    yield from _instances(runs)
    yield _effort_table(data)
    yield from _verdicts(data)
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
    """The runs and time that a solution takes. Their intervals follow from the success rate's."""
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


def _verdicts(data: pd.DataFrame) -> Iterator[Text]:
    """Judges the paper's claims for the repair step, from the table of `_efforts`."""
    unrepaired, repaired = (
        data[data["repair"] == arm].set_index("instance") for arm in (False, True)
    )
    if len(repaired):
        missed = repaired.index[repaired["solved"] == 0]
        text = f"With repair, {len(repaired) - len(missed)} of {len(repaired)} problems were solved"
        if len(missed):
            text += f"; not {', '.join(missed)}, in so few runs"
        elif repaired.index.isin(list(CATALOGUE)).all():
            text += ", as in the paper"
        yield Text(f"{text}.", strong=True)
    for claim in _RATIOS:
        yield _ratio_verdict(unrepaired, repaired, claim)
    for name in unrepaired.index.intersection(_LARGEST):
        solved, runs = unrepaired["solved"][name], unrepaired["runs"][name]
        chance = (1 - solved / runs) ** _RUNS_IN_VAIN
        percent = f"{100 * chance:.0f}" if chance >= 0.01 else "under 1"
        yield Text(
            f"The paper's plain search failed on {name} in {_RUNS_IN_VAIN} runs. Here it solves "
            f"{solved} of {runs:,}, at which rate that failure has a chance of {percent}%: "
            f"it {'is consistent with these runs' if chance >= 0.05 else 'does not reproduce'}."
        )


def _ratio_verdict(unrepaired: pd.DataFrame, repaired: pd.DataFrame, claim: _Claim) -> Text:
    """The geometric mean of the instances' ratios, with an interval from their own intervals."""
    column, what, names, published = claim
    where = f"{names[0]} to {names[-1]}"
    value, high = (
        [arm[name].reindex(names) for arm in (unrepaired, repaired)]
        for name in (column, f"{column}_high")
    )
    logs = np.log(value[1] / value[0])
    variances = (np.log(high[0] / value[0]) ** 2 + np.log(high[1] / value[1]) ** 2) / Z_95**2
    usable = np.isfinite(logs + variances)
    if not usable.any():
        return Text(f"Too few solutions on {where} to compare {what}.")
    centre, margin = logs[usable].mean(), Z_95 * math.sqrt(variances[usable].sum()) / usable.sum()
    ratio, low, top = np.exp([centre, centre - margin, centre + margin])
    word = "is consistent with this" if low <= published <= top else "does not reproduce"
    return Text(
        f"On {where}, repair brings {what} to {ratio:.0%} of the plain search's (95% interval "
        f"{low:.0%} to {top:.0%}; geometric mean of {usable.sum()} problems). The paper's "
        f"{published:.0%} {word}.",
        strong=True,
    )
