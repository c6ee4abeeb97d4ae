"""The report's first table: the mean gap of each solver on each instance."""

from collections.abc import Iterator

import pandas as pd

from qapbench.report.document import Table
from qapbench.report.variants import case_labels, natural_order, variant_labels
from qapbench.report.writers.grid import cell_text

_DIGITS = 10  # Equal means must tie, whatever the order of their sums.


def main_table_blocks(finished: pd.DataFrame, runs: pd.DataFrame) -> Iterator[Table]:
    """`finished` has all runs, and `runs` the `labelled` ones, which lack those that came late."""
    names = variant_labels(finished, per_instance=True)
    ran = set(zip(case_labels(finished), names, strict=True))
    if len(set(names)) < 2:
        return
    name_of = dict(zip(variant_labels(finished), names, strict=True))
    solvers = natural_order(names)
    columns = runs["variant"].map(lambda name: name_of.get(name, name))
    pooled = runs["gap"].groupby([runs["case"], columns]).agg(lambda own: own.mean(skipna=False))
    cases = natural_order(case for case, _ in ran)
    gaps = pooled.unstack().reindex(index=cases, columns=solvers).round(_DIGITS)
    complete = gaps.dropna(axis="columns", how="all").dropna()
    means = complete.mean().round(_DIGITS).to_frame().T if len(gaps) > 1 else gaps[:0]
    data = pd.concat([gaps, means.rename(index={0: "mean"})])
    late = ran - set(zip(runs["case"], columns, strict=True))
    cells = [
        [
            case,
            *("late" if (case, name) in late else cell_text(row[name], ".3f") for name in solvers),
        ]
        for case, row in data.iterrows()
    ]
    best = data.eq(data.min(axis="columns"), axis="index").to_numpy().nonzero()
    note = "The least gap of each row is in bold."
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
        pd.DataFrame(cells, columns=["instance", *solvers]),
        note=note,
        bold={(int(row), int(column) + 1) for row, column in zip(*best, strict=True)},
        summary_rows=len(means),
    )
