"""The report's first table: the mean gap of each solver on each instance."""

import math
from collections.abc import Iterator

import pandas as pd

from qapbench.report.document import Table
from qapbench.report.ranks import as_contenders
from qapbench.report.variants import answered, losses, natural_order
from qapbench.report.writers.grid import cell_text

_DIGITS = 10  # Equal means must tie, whatever the order of their sums.


def main_table_blocks(runs: pd.DataFrame) -> Iterator[Table]:
    """Of the `outcomes`. A lost run makes its cell's mean infinite, so that cell is never best."""
    runs = as_contenders(runs)
    solvers = natural_order(runs["variant"])
    if len(solvers) < 2:
        return
    cells = runs.groupby(["case", "variant"])
    pooled = (
        cells["gap"].agg(lambda own: own.mean(skipna=False)).mask(cells["lost"].any(), math.inf)
    )
    gaps = pooled.unstack().reindex(index=natural_order(runs["case"]), columns=solvers)
    gaps = gaps.round(_DIGITS)
    complete = gaps.dropna(axis="columns", how="all").dropna()
    means = complete.mean().round(_DIGITS).to_frame().T if len(gaps) > 1 else gaps[:0]
    data = pd.concat([gaps, means.rename(index={0: "mean"})])

    def text(at: int, name: str) -> str:
        if (gap := data[name].iloc[at]) != math.inf:
            return cell_text(gap, ".3f")
        cases = complete.index if at == len(gaps) else [gaps.index[at]]
        own = pd.concat([cells.get_group((case, name)) for case in cases])
        if own["lost"].all() or at == len(gaps):
            return losses(own)
        return f"{cell_text(answered(own)['gap'].mean(skipna=False), '.3f')} ({losses(own)})"

    shown = [[case, *(text(at, name) for name in solvers)] for at, case in enumerate(data.index)]
    best = (
        (data.eq(data.min(axis="columns"), axis="index") & (data < math.inf)).to_numpy().nonzero()
    )
    note = "The least gap of each row is in bold."
    if runs["lost"].any():
        note += (
            " A gap beside failed or late runs is that of the others alone, and is never in bold."
        )
    if len(means) and len(complete) < len(gaps):
        note += (
            f" The means are over the {len(complete)} of {len(gaps)} instances that lack no gap."
        )
    if runs["best_known"].isna().any():
        note += " Where no best cost is known, the gap is to the least cost that these runs found."
    yield Table(
        "main",
        "Mean gap to the best-known cost, in percent",
        data.rename_axis(index="instance", columns=None).reset_index(allow_duplicates=True),
        pd.DataFrame(shown, columns=["instance", *solvers]),
        note=note,
        bold={(int(row), int(column) + 1) for row, column in zip(*best, strict=True)},
        summary_rows=len(means),
    )
