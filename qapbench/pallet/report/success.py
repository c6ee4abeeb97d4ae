"""How often runs solve their pallet, and how long it takes to get a solution."""

import math
from collections.abc import Sequence

import pandas as pd

from qapbench.report.intervals import wilson_interval
from qapbench.report.variants import natural_key

_COLUMNS = ("runs", "solved", "percent", "percent_low", "percent_high", "mean_count", "seconds")


def success_table(runs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """A row for each group. `seconds_to_solve` is the expected time of restarting until solved."""
    rows = []
    for key, group in runs[[*by, "solved", "count", "seconds"]].groupby(list(by)):
        count, solved, seconds = len(group), int(group["solved"].sum()), group["seconds"].sum()
        shares = (100 * share for share in (solved / count, *wilson_interval(solved, count)))
        times = (seconds / count, seconds / solved if solved else math.nan)
        rows.append((*key, count, solved, *shares, group["count"].mean(), *times))
    rows.sort(key=lambda row: [natural_key(str(value)) for value in row[: len(by)]])
    return pd.DataFrame(rows, columns=[*by, *_COLUMNS, "seconds_to_solve"])


def interval_text(table: pd.DataFrame, column: str, spec: str) -> list[str]:
    """`12 (9–15)` for each row, from a column and its `_low` and `_high`, if it has those."""
    rows = table[[column, f"{column}_low", f"{column}_high"]].to_numpy(float)
    return [
        f"{value:{spec}}" + f" ({low:{spec}}–{high:{spec}})" * math.isfinite(high)
        for value, low, high in rows
    ]
