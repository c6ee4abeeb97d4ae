"""Figures 4.1 to 4.6: every method on a few instances."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from qapbench.papers.iris.families import draw_bars, with_bounds
from qapbench.papers.iris.methods import cells_of, qap_runs
from qapbench.papers.iris.tables import NO_RUNS
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.writers.grid import cost_text


def selected(study: Study) -> Iterator[Block]:
    cells = cells_of(qap_runs(study.runs))
    if cells.empty:
        yield NO_RUNS
        return
    cells = pd.concat(own for _, own in cells.groupby("instance", sort=False))
    yield _table(cells)
    if len(both := cells.dropna(subset="published_cost")):
        lead = both["published_cost"] - both["cost"]
        yield Text(
            f"Of {len(both)} published costs, ours is lower for {(lead > 0).sum()}, the same for "
            f"{(lead == 0).sum()} and higher for {(lead < 0).sum()}. Each rests on one or two "
            "results, so chance plays a large part; iris_appendix judges whole tables.",
            headline=True,
        )
    for name, own in with_bounds(cells).groupby("instance", sort=False):
        low, high = own.iloc[0][["lower", "upper"]]
        caption = f"{name!s}: each method between the bounds {low} and {high}, and its gap"
        yield Figure(str(name), caption, partial(draw_bars, own, "method"), (7, 1 + 0.2 * len(own)))


def _table(cells: pd.DataFrame) -> Table:
    shown = {("", name): cells[name].tolist() for name in ("instance", "method", "budget")}
    for side, prefix in (("ours", ""), ("published", "published_")):
        shown[side, "cost"] = list(map(cost_text, cells[f"{prefix}cost"]))
        shown[side, "gap %"] = cells[f"{prefix}gap_percent"].tolist()
        shown[side, "s"] = cells[f"{prefix}seconds"].tolist()
    return Table(
        "selected",
        "Our results, beside those of the appendix",
        cells.drop(columns="digest"),
        pd.DataFrame(shown),
        {"gap %": ".2f", "s": ".2f"},
        note="s: seconds until the best cost, or in Table A.3 of all the tries of a battery.",
        keys=2,
    )
