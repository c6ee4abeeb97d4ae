"""The report's first table: some figures under each solver, for each instance or group of them."""

import logging
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from qapbench.core.errors import listed
from qapbench.core.sets import set_of
from qapbench.report.document import Table
from qapbench.report.summary import family
from qapbench.report.writers.grid import MISSING, cell_text

_log = logging.getLogger(__name__)
_DIGITS = 10  # Equal means must tie, whatever the order of their sums.


class _Column(NamedTuple):
    title: str
    spec: str
    meaning: str


COLUMNS = {
    "best": _Column("best", ".3f", "the least gap"),
    "mean": _Column("gap", ".3f", "the mean gap"),
    "worst": _Column("worst", ".3f", "the greatest gap"),
    "deviation": _Column("st. dev.", ".3f", "the standard deviation of the gaps"),
    "hits": _Column("hits", ".0f", "the runs that reached the best cost"),
    "seconds": _Column("time", "#.3g", "the mean seconds of a run"),
    "cost": _Column("cost", "#.7g", "the mean cost"),
    "total_seconds": _Column("total time", "#.3g", "the seconds of all the runs"),
}
ROWS: dict[str, Callable[[str, int], str]] = {
    "instance": lambda name, _: name,
    "family": lambda name, _: family(name),
    "size": lambda _, n: str(n),
    "set": lambda name, _: set_of(name),
}
_SUMMED = ["hits", "total_seconds", "runs", "lost", "failed"]
_CITED = ["mean", "cost", "seconds"]


def main_table(
    runs: pd.DataFrame,
    solvers: Sequence[str],
    cases: list[str],
    cited: pd.DataFrame,
    rows: str = "instance",
    columns: Sequence[str] = ("mean",),
) -> Table:
    """`runs` are contenders' `outcomes`. A mean with a lost run is infinite, and never best."""
    sizes = dict(zip(runs["case"], runs["n"], strict=True))
    cases = sorted(cases, key=sizes.__getitem__) if rows == "size" else cases
    groups = pd.Series({case: ROWS[rows](case, sizes[case]) for case in cases})
    cells = {
        str(name): own.droplevel(0).reindex(cases) for name, own in _cells(runs).groupby(level=0)
    }
    means = pd.DataFrame(
        {name: cells[name]["mean"].mask(cells[name]["lost"] > 0, 0) for name in solvers}
    )
    complete = means.dropna(axis="columns", how="all").dropna().index
    has_mean_row = groups.nunique() > 1

    def pooled(own: pd.DataFrame) -> pd.DataFrame:
        """Each instance weighs the same. A group that lacks one of them gets no figure."""
        parts = [_pooled(own, groups)]
        if has_mean_row:
            parts.append(_pooled(own.loc[complete], pd.Series("mean", complete)).reindex(["mean"]))
        return pd.concat(parts)

    ours = {name: pooled(cells[name]) for name in solvers}
    data, shown = {}, {}
    for name, own in ours.items():
        for column in columns:
            is_spoilt = (own["lost"] > 0) & (column in ("mean", "worst", "cost"))
            data[name, column] = own[column].mask(is_spoilt, math.inf).round(_DIGITS).tolist()
            texts = [
                _text(row, column, with_losses=column == columns[0])
                for row in own.to_dict("records")
            ]
            if has_mean_row and is_spoilt.iloc[-1]:
                texts[-1] = _losses(own.iloc[-1].to_dict()) if column == columns[0] else MISSING
            shown[name, column] = texts
    bold = _least_of_each_row(data, next((c for c in ("mean", "cost") if c in columns), None))
    sources = []
    for solver, given in cited.groupby("solver", sort=False):
        figures = given.set_index("instance")[_CITED]
        own = pooled(figures.reindex(cases))
        own = own.mask(own.isna(), figures.reindex(own.index))  # A paper may give a group's alone.
        for column in (c for c in columns if c in _CITED and own[c].notna().any()):
            key = f"{solver!s} (cited)", column
            data[key], shown[key] = (
                own[column].tolist(),
                [_number(v, column) for v in own[column]],
            )
        if not any(name == f"{solver!s} (cited)" for name, _ in data):
            _log.warning(f"{solver!s} is not cited: it has no figure for these rows and columns")
        elif unused := sorted({*figures.index} - {*cases, *own.index}):
            _log.info(f"{solver!s} is also cited on what is not in this table: {listed(unused)}")
        if source := ", ".join(filter(None, given["source"].unique())):
            sources.append(f"{solver!s} from {source}")

    is_plain, keys = len(columns) == 1, ours[solvers[0]].index.tolist()
    headings = [name if is_plain else (name, COLUMNS[column].title) for name, column in shown]
    return Table(
        "main",
        _caption(rows, columns),
        _frame(
            keys, data, [rows, *(name if is_plain else f"{name} {column}" for name, column in data)]
        ),
        _frame(keys, shown, [rows if is_plain else ("", rows), *headings]),
        note=_note(runs, columns, sources, is_cited=len(data) > len(solvers) * len(columns))
        + " A row of several instances averages their figures, and adds up hits and total times."
        * (rows != "instance" or (has_mean_row and [*columns] != ["mean"]))
        + f" The means are over the {len(complete)} of {len(cases)} instances that lack no gap."
        * (has_mean_row and len(complete) < len(cases)),
        bold=bold,
        summary_rows=int(has_mean_row),
    )


def _cells(runs: pd.DataFrame) -> pd.DataFrame:
    """By variant and instance. Gaps, costs and times are those of the runs that answered."""
    lost, keys = runs["lost"], [runs["variant"], runs["case"]]
    good = runs[["gap", "cost", "seconds"]].astype(float).mask(lost, axis="index").groupby(keys)
    has_no_gap = runs["gap"].isna().groupby(keys).any()
    gaps = {"mean": good["gap"].mean(), "worst": good["gap"].max(), "deviation": good["gap"].std()}
    counts = {
        "hits": runs["hit"],
        "runs": lost | True,
        "lost": lost,
        "failed": runs["status"] != "ok",
    }
    return pd.DataFrame(
        {name: values.mask(has_no_gap) for name, values in gaps.items()}
        | {"best": good["gap"].min(), "cost": good["cost"].mean()}
        | {"seconds": good["seconds"].mean(), "total_seconds": good["seconds"].sum()}
        | {name: marks.groupby(keys).sum() for name, marks in counts.items()}
    )


def _pooled(cells: pd.DataFrame, groups: "pd.Series[str]") -> pd.DataFrame:
    by_group = cells.groupby(groups, sort=False)
    figures = by_group.mean().assign(**{c: by_group[c].sum() for c in _SUMMED if c in cells})
    return figures.mask(cells.isna().groupby(groups, sort=False).any())


def _number(value: float, column: str) -> str:
    text = cell_text(value, COLUMNS[column].spec).removesuffix(".")
    return f"{value:.0f}" if "e+" in text else text


def _text(row: dict[Any, Any], column: str, *, with_losses: bool) -> str:
    text = _number(row[column], column)
    if column == "hits" and text != MISSING:
        text += f"/{row['runs']:.0f}"
    if not (with_losses and row["lost"] > 0):
        return text
    return _losses(row) if text == MISSING else f"{text} ({_losses(row)})"


def _losses(row: dict[Any, Any]) -> str:
    word = "failed" if row["failed"] else "late"
    return word if row["lost"] == row["runs"] else f"{row['lost']:.0f} of {row['runs']:.0f} {word}"


def _least_of_each_row(
    data: dict[tuple[str, str], list[float]], column: str | None
) -> set[tuple[int, int]]:
    rivals = pd.DataFrame({at: data[key] for at, key in enumerate(data, 1) if key[1] == column})
    least = rivals.eq(rivals.min(axis="columns"), axis="index") & (rivals < math.inf)
    rows, columns = (least & (rivals.shape[1] > 1)).to_numpy().nonzero()
    return set(zip(rows.tolist(), map(int, rivals.columns[columns]), strict=True))


def _frame(keys: list[str], columns: dict[Any, list[Any]], titles: list[Any]) -> pd.DataFrame:
    return pd.DataFrame(dict(enumerate([keys, *columns.values()]))).set_axis(titles, axis="columns")


def _caption(rows: str, columns: Sequence[str]) -> str:
    by = "" if rows == "instance" else f", by {rows}"
    if [*columns] == ["mean"]:
        return f"Mean gap to the best-known cost, in percent{by}"
    return f"Results of each solver{by}. Gaps to the best-known cost are in percent"


def _note(runs: pd.DataFrame, columns: Sequence[str], sources: list[str], *, is_cited: bool) -> str:
    notes = []
    if [*columns] != ["mean"]:
        meanings = (f"{COLUMNS[name].title} is {COLUMNS[name].meaning}" for name in columns)
        notes.append(f"Under each solver, {'; '.join(meanings)}.")
    if runs["variant"].nunique() > 1 and {"mean", "cost"} & {*columns}:
        notes.append(f"The least {'gap' if 'mean' in columns else 'cost'} of each row is in bold.")
    if runs["lost"].any():
        notes.append(
            "A figure beside failed or late runs is that of the others, and is never bold."
        )
    if is_cited:
        origin = f" ({'; '.join(sources)})" if sources else ""
        notes.append(
            f"Cited figures{origin} come from other machines and budgets, and are never bold."
        )
    if runs["best_known"].isna().any():
        notes.append(
            "Where no best cost is known, the gap is to the least cost that these runs found."
        )
    return " ".join(notes)
