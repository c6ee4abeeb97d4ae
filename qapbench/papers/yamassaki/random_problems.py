"""Dowsland's test on two sets of 100 random problems, as Yamassaki and Pureza report it."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.pallet.report.success import interval_text
from qapbench.papers.yamassaki.protocol import report_on
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.intervals import t_interval, wilson_interval
from qapbench.report.style import GREY, panels

# Of her 100 problems with so many boxes, how many were solved; and the p that she found best.
_PUBLISHED = {(10, 19): 100, (20, 30): 91}
_BEST_P = "50"
_ANY = "any"
_COLUMNS = ("boxes", "p", "problems", "percent", "percent_low", "percent_high", "published")


def random(study: Study) -> Iterator[Block]:
    return report_on(study, _sections, t=5, initial="random", repair=False)


def _sections(runs: pd.DataFrame) -> Iterator[Block]:
    data = pd.DataFrame(_rows(runs), columns=list(_COLUMNS))
    if data.empty:
        yield Text("No run is on a problem of 10 to 30 boxes, so there is nothing to compare.")
        return
    yield Text(
        "Dowsland's problems are not published, so ours come from another generator. The paper "
        "credits her figures once to p = 50% and once to all four values of p; both are compared."
    )
    shown = data[["boxes", "p", "problems"]].assign(Dowsland=data["published"])
    shown.insert(3, "solved %", interval_text(data, "percent", ".1f"))
    note = "any: at least one value of p succeeded, with a run each. 95% intervals over problems."
    caption = "Problems solved within 1,000 moves"
    yield Table("random_problems", caption, data, shown, {"Dowsland": ".0f"}, note, keys=2)
    for _, group in data.groupby("boxes"):
        yield from _verdicts(group.set_index("p"))
    yield Figure("random_problems", caption, lambda canvas: _draw(canvas, data), (7, 2.4))


def _rows(runs: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    for (fewest, most), published in _PUBLISHED.items():
        own = runs[runs["n"].between(fewest, most)]
        solved = {f"{p:g}": group for p, group in own.groupby("p")}
        if len(solved) > 1:
            solved[_ANY] = own.groupby(["case", "repeat"])["solved"].any().reset_index()
        for p, group in solved.items():
            shares = 100 * group.groupby("case")["solved"].mean()
            low, high = np.clip(t_interval(shares), 0, 100)
            hers = published if p in (_BEST_P, _ANY) else math.nan
            yield f"{fewest}-{most}", p, len(shares), shares.mean(), low, high, hers


def _verdicts(rows: pd.DataFrame) -> Iterator[Text]:
    """Both figures come from samples of problems, so the margins of both count (Newcombe)."""
    boxes = rows["boxes"].iloc[0]
    for p, row in rows.dropna().iterrows():
        ours, hers = row["percent"], row["published"]
        low, high = (100 * end for end in wilson_interval(hers, 100))
        if ours < hers:
            margin = math.hypot(row["percent_high"] - ours, hers - low)
        else:
            margin = math.hypot(ours - row["percent_low"], high - hers)
        word = "is consistent with that" if abs(ours - hers) <= margin else "does not reproduce"
        yield Text(
            f"With {boxes} boxes, {'some p' if p == _ANY else f'p = {p}%'} solves {ours:.1f}%. "
            f"Her {hers:.0f}% {word} (chance explains a difference of {margin:.1f} points).",
            strong=True,
        )
    if len(rows) > 1:
        shares = rows["percent"].drop(_ANY)
        best = [f"{p}%" for p in shares.index[np.isclose(shares, shares.max())]]
        ours = f"the best p is {best[0]}" if len(best) == 1 else f"p = {', '.join(best)} tie"
        yield Text(f"With {boxes} boxes, {ours}; her best was {_BEST_P}%.")


def _draw(canvas: Canvas, data: pd.DataFrame) -> None:
    sets = data.groupby("boxes")
    for ax, (boxes, own) in zip(panels(canvas, sets.ngroups), sets, strict=True):
        errors = own["percent"] - own["percent_low"], own["percent_high"] - own["percent"]
        ax.errorbar(own["p"], own["percent"], errors, fmt="o", capsize=2, label="these runs")
        if own["published"].notna().any():
            ax.axhline(own["published"].max(), color=GREY, linestyle="--", label="Dowsland")
        ax.set(title=f"{boxes!s} boxes", xlabel="p (%)", ylabel="solved %", ylim=(0, 104))
        ax.legend(loc="lower left")
