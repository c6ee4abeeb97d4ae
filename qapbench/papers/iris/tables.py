"""The appendix: Tables A.1 to A.3, with our figures beside the published ones."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from qapbench.papers import read_published
from qapbench.papers.iris.criterion import criterion_blocks
from qapbench.papers.iris.families import family_blocks
from qapbench.papers.iris.methods import COUNTED_RELINKING, METHODS, cells_of, qap_runs
from qapbench.papers.iris.stagnation import contenders, stagnation_blocks
from qapbench.report.document import Block, Heading, Study, Table, Text
from qapbench.report.writers.grid import cost_text

NO_RUNS = Text("No verdict: none of these runs is of the dissertation's methods.", headline=True)

_BUDGETS = (
    "The dissertation gives iteration counts only for Table A.3: the best of 2 tries of GRASP, 50 "
    "of tabu search or 10 of FANT, each of 1,000 iterations, as a mean of two batteries. For the "
    "other tables it gives no limit. There its best costs came after up to {slowest} on a 2.5 GHz "
    "Haswell laptop, and Íris 3 had 8 cores. Our budgets are in the table of means. Where a "
    "method was run with several settings, the one that covers the most instances is shown."
)


def appendix(study: Study) -> Iterator[Block]:
    runs = qap_runs(study.runs)
    cells = cells_of(runs)
    if cells.empty:
        yield NO_RUNS
        return
    yield from criterion_blocks(cells)
    yield Text(_BUDGETS.format(slowest=_slowest_published()))
    if len(pairs := contenders(runs)):
        yield Heading("Does Íris avoid the stagnation of FANT?")
        yield from stagnation_blocks(pairs, headline=False)
    yield Heading("The tables")
    for table, own in cells.groupby("table", sort=False):
        yield _table(str(table), own)
    yield from family_blocks(cells)


def _slowest_published() -> str:
    published = read_published("iris_appendix")
    longest = published[published["table"] != "A.3"].groupby("table")["seconds"].max()
    return ", ".join(f"{seconds:.0f} s ({table})" for table, seconds in longest.items())


def _table(table: str, cells: pd.DataFrame) -> Table:
    instances = cells.drop_duplicates("instance")
    shown: dict[tuple[str, str], Any] = {
        ("", "instance"): instances["instance"].tolist(),
        ("", "best then"): list(map(cost_text, instances["best_known_then"])),
    }
    methods = [method for method in METHODS if method.label in set(cells["method"])]
    for method in methods:
        own = cells[cells["method"] == method.label].set_index("instance")
        own = own.reindex(instances["instance"])
        for side, prefix in (("ours", ""), ("published", "published_")):
            if prefix and method == COUNTED_RELINKING:
                continue  # it is held against the column of plain GRASP
            title = f"{method.title}, {side}"
            shown[title, "cost"] = list(map(cost_text, own[f"{prefix}cost"]))
            shown[title, "gap %"] = own[f"{prefix}gap_percent"].tolist()
            shown[title, "s"] = own[f"{prefix}seconds"].tolist()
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
