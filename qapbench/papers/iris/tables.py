"""Our results beside the published ones: the appendix's tables, and a few selected instances."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from qapbench.papers import read_published
from qapbench.papers.iris.criterion import criterion_blocks
from qapbench.papers.iris.families import draw_bars, family_blocks, with_bounds
from qapbench.papers.iris.methods import COUNTED_RELINKING, METHODS, cells_of, contenders, qap_runs
from qapbench.papers.iris.stagnation import stagnation_blocks
from qapbench.report.document import Block, Figure, Heading, Study, Table, Text
from qapbench.report.writers.grid import cost_text

_NO_RUNS = Text("No verdict: none of these runs is of the dissertation's methods.", headline=True)

_BUDGETS = (
    "The dissertation gives iteration counts only for Table A.3: the best of 2 tries of GRASP, 50 "
    "of tabu search or 10 of FANT, each of 1,000 iterations, as a mean of two batteries. For the "
    "other tables it gives no limit. There its best costs came after up to {slowest} on a 2.5 GHz "
    "Haswell laptop, and Íris 3 had 8 cores. Our budgets are in the table of means. Where a "
    "method was run with several settings, the one that covers the most instances is shown."
)


def appendix(study: Study) -> Iterator[Block]:
    """Tables A.1 to A.3."""
    runs = qap_runs(study.runs)
    cells = cells_of(runs)
    if cells.empty:
        yield _NO_RUNS
        return
    yield from criterion_blocks(cells)
    yield Text(_BUDGETS.format(slowest=_slowest_published()))
    if len(pairs := contenders(runs)):
        yield Heading("Does Íris avoid the stagnation of FANT?")
        yield from stagnation_blocks(pairs, headline=False)
    yield Heading("The tables")
    for table, own in cells.groupby("table", sort=False):
        yield _appendix_table(str(table), own)
    yield from family_blocks(cells)


def selected(study: Study) -> Iterator[Block]:
    """Figures 4.1 to 4.6: every method on a few instances."""
    cells = cells_of(qap_runs(study.runs))
    if cells.empty:
        yield _NO_RUNS
        return
    cells = pd.concat(own for _, own in cells.groupby("instance", sort=False))
    yield _selected_table(cells)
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


def _slowest_published() -> str:
    published = read_published("iris_appendix")
    longest = published[published["table"] != "A.3"].groupby("table")["seconds"].max()
    return ", ".join(f"{seconds:.0f} s ({table})" for table, seconds in longest.items())


def _results(title: str, cells: pd.DataFrame, prefix: str) -> dict[tuple[str, str], Any]:
    """Three columns under one title. The prefix chooses our figures or the published ones."""
    return {
        (title, "cost"): list(map(cost_text, cells[f"{prefix}cost"])),
        (title, "gap %"): cells[f"{prefix}gap_percent"].tolist(),
        (title, "s"): cells[f"{prefix}seconds"].tolist(),
    }


def _appendix_table(table: str, cells: pd.DataFrame) -> Table:
    instances = cells.drop_duplicates("instance")
    shown: dict[tuple[str, str], Any] = {
        ("", "instance"): instances["instance"].tolist(),
        ("", "best then"): list(map(cost_text, instances["best_known_then"])),
    }
    methods = [method for method in METHODS if method.label in set(cells["method"])]
    for method in methods:
        own = cells[cells["method"] == method.label].set_index("instance")
        own = own.reindex(instances["instance"])
        shown |= _results(f"{method.title}, ours", own, "")
        if method != COUNTED_RELINKING:  # That one is compared with the column of plain GRASP.
            shown |= _results(f"{method.title}, published", own, "published_")
    timing = "of all the tries of a battery" if methods[0].tries else "until the best cost"
    return Table(
        f"table_{table.lower().replace('.', '_')}",
        f"Table {table}. {', '.join(method.description for method in methods)}",
        cells.drop(columns="digest"),
        pd.DataFrame(shown),
        {"gap %": ".2f", "s": ".2f"},
        note=f"s: seconds {timing}. Several runs or batteries give their mean.",
        keys=2,
    )


def _selected_table(cells: pd.DataFrame) -> Table:
    shown = {("", name): cells[name].tolist() for name in ("instance", "method", "budget")}
    shown |= _results("ours", cells, "") | _results("published", cells, "published_")
    return Table(
        "selected",
        "Our results, beside those of the appendix",
        cells.drop(columns="digest"),
        pd.DataFrame(shown),
        {"gap %": ".2f", "s": ".2f"},
        note="s: seconds until the best cost, or in Table A.3 of all the tries of a battery.",
        keys=2,
    )
