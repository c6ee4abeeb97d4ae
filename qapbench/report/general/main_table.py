"""The table that papers open with: instances by solvers."""

from collections.abc import Iterator

import pandas as pd

from qapbench.report.document import Table
from qapbench.report.variants import case_labels, natural_order, variant_labels
from qapbench.report.writers.grid import MISSING

_DIGITS = 10  # Equal means must tie, whatever the order of their sums.


def main_table_blocks(finished: pd.DataFrame, runs: pd.DataFrame) -> Iterator[Table]:
    """`finished` has all runs, and `runs` the `labelled` ones, which lack those that came late."""
    names = variant_labels(finished, per_instance=True)
    ran = set(zip(case_labels(finished), names, strict=True))
    if len(set(names)) < 2:
        return
    name_of = dict(zip(variant_labels(finished), names, strict=True))
    solvers = natural_order(names)
    gaps = (
        runs["gap"]
        .groupby([runs["case"], runs["variant"].map(lambda name: name_of.get(name, name))])
        .agg(lambda own: own.mean(skipna=False))
        .unstack()
    )
    cases = natural_order(case for case, _ in ran)
    gaps = gaps.reindex(index=cases, columns=solvers).round(_DIGITS)
    complete = gaps.dropna(axis="columns", how="all").dropna()
    means = complete.mean().round(_DIGITS).to_frame().T if len(gaps) > 1 else gaps[:0]
    data = pd.concat([gaps, means.rename(index={0: "mean"})])
    answered = {(case, name_of.get(name, name)) for case, name in runs[["case", "variant"]].values}
    late = ran - answered
    cells = [
        [_cell(gap, (case, name) in late) for name, gap in row.items()]
        for case, row in data.iterrows()
    ]
    best = data.eq(data.min(axis="columns"), axis="index").to_numpy().nonzero()
    note = "The best of each row is in bold."
    if len(means) and len(complete) < len(gaps):
        note += (
            f" The means cover the instances with no gap missing: {len(complete)} of {len(gaps)}."
        )
    if runs["best_known"].isna().any():
        note += " Without a best-known cost, the gap is to the least cost found here."
    yield Table(
        "main",
        "Mean gap to the best-known cost, in percent",
        data.rename_axis(index="instance", columns=None).reset_index(allow_duplicates=True),
        pd.DataFrame(
            [[case, *row] for case, row in zip(data.index, cells, strict=True)],
            columns=["instance", *solvers],
        ),
        note=note,
        bold={(int(row), int(column) + 1) for row, column in zip(*best, strict=True)},
        summary_rows=len(means),
    )


def _cell(gap: float, late: bool) -> str:
    return "late" if late else MISSING if pd.isna(gap) else f"{gap:.3f}"
