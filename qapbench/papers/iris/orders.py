"""Tables 3.2, 3.4 and 3.6: how much a step changes, in three orders of all permutations."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from qapbench._kernels.search.plain_changes import MAX_WINDOW_SIZE, positions_kept
from qapbench.core.parameters import Parameter, Range, number
from qapbench.papers import read_published
from qapbench.papers.iris.diagrams import draw_circles, draw_tree
from qapbench.report.document import Block, Figure, Study, Table, Text

_ORDERS = {
    "iris": ("3.2", "the Í order"),
    "plain_changes": ("3.4", "plain changes"),
    "lexicographic": ("3.6", "lexicographic order"),
}
_LARGEST = Parameter("largest", 10, number(int, Range(2, MAX_WINDOW_SIZE)))
_CIRCLE = (
    "The permutations lie on a circle in the order of plain changes, which is the blue circuit. "
    "The Í path leaves in orange from an even index, and in red from an odd one."
)


def sequences(study: Study) -> Iterator[Block]:
    largest = _LARGEST.validate(study.options.get("largest", _LARGEST.default), "report_options")
    counts = _counts(largest)
    for order, own in counts.groupby("order", sort=False):
        yield _table(str(order), own)
    wrong = int((counts["transitions"] != counts["published"]).sum())
    outcome = f"{wrong} counts differ from" if wrong else f"all {len(counts)} counts equal"
    yield Text(f"Verdict: up to n = {largest}, {outcome} the published ones.", headline=True)

    caption = "Figure 2.6. The tree of plain changes: each new item sweeps through its parent."
    yield Figure("figure_2_6", caption, draw_tree, (3.5, 4.4))
    yield Figure("figure_3_1", f"Figure 3.1. {_CIRCLE}", partial(draw_circles, (4,)), (3.5, 3.5))
    caption = (
        "Figure 3.2. A factoradic number chooses a path through the tree, from its last digit to "
        "its first. Marked: the path of 3010."
    )
    yield Figure("figure_3_2", caption, partial(draw_tree, digits=(0, 1, 0, 3)), (3.5, 4.4))
    yield Figure("figure_3_3", f"Figure 3.3. {_CIRCLE}", partial(draw_circles, (3, 4, 5)), (7, 2.6))


def _counts(largest: int) -> pd.DataFrame:
    keys = ["order", "n", "positions_kept"]
    rows = [
        (order, n, kept, count)
        for order in _ORDERS
        for n in range(2, largest + 1)
        for kept, count in enumerate(positions_kept(order, n)[: n - 1])
    ]
    published = read_published("iris_tables_3_2_to_3_6").rename(
        columns={"transitions": "published"}
    )
    return pd.DataFrame(rows, columns=[*keys, "transitions"]).merge(published, "left", keys)


def _table(order: str, counts: pd.DataFrame) -> Table:
    label, title = _ORDERS[order]
    grid = counts.pivot(index="positions_kept", columns="n", values="transitions")
    grid.loc["all"] = grid.sum()
    shown = grid.astype("Int64").add_prefix("n = ").reset_index(names="r")
    return Table(
        f"table_{label.replace('.', '_')}",
        f"Table {label}. Steps of {title} that leave exactly r items in place",
        counts,
        shown,
    )
