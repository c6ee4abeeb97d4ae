"""Locations as a list of points."""

import re
from functools import partial
from itertools import starmap

import numpy as np

from qapbench.core.errors import listed
from qapbench.files.choices import Choices
from qapbench.files.numerals import complaint, is_numeral
from qapbench.files.records import Records, is_statistic
from qapbench.files.tables import Table
from qapbench.files.words import is_summary_word, is_total_word, label, words_of
from qapbench.qap.data.matrices import Matrix, check_size
from qapbench.qap.data.number_type import as_whole
from qapbench.qap.io.spreadsheet.listing import DEGREES, Listing
from qapbench.qap.io.spreadsheet.part import Part, space_hint

METRICS = ("manhattan", "euclidean")
_MOST_SUMMARIES = 4
_LONGEST = 300  # times as long as it is wide, for a plant in one unit


def read_points(table: Table, listing: Listing, metric: str, choices: Choices) -> Part:
    records, axes = Records(table, listing.header, choices.where), listing.columns
    cells = {row: [own[at] for at in axes] for row, own in records.rows.items()}
    notes = [
        row for row, own in cells.items() if not all(own) and not re.search(r"\d", "".join(own))
    ]
    records.leave(notes, "{rows}, with no coordinates")
    if not records.rows:
        raise table.error("there are no points below the header")
    check_size(len(records.rows), table.origin)
    columns, units = records.numbers(axes)
    unit = table.check_units(units)
    rows, points = [*records.rows], np.array([[*column.values()] for column in columns]).T
    for i, j in np.argwhere(~np.isfinite(points))[:1]:
        cell = records.rows[rows[i]][axes[j]]
        raise table.error(complaint(cell) if cell else "a coordinate is missing", rows[i], axes[j])
    count = _count_before_summaries(records, points)
    records.leave(rows[count:], "the summary in {rows}")
    points = points[:count]

    others = {at: [*records.labels(at).values()] for at in range(table.width) if at not in axes}
    side = _label_column({at: cells for at, cells in others.items() if any(cells)}, listing)
    names = None if side is None else _names(table, rows, side, others[side])
    for name in (name for name in names or () if any(map(is_summary_word, name.split()))):
        table.remark(f"{name!r} is kept as a location, since it does not sum up the others")
    records.close([] if side is None else [side], axes, partial(space_hint, "distance"))
    titles = listed([records.name(at) for at in axes])
    if listing.guessed:
        table.remark(f"{titles} are read as coordinates, a guess from the table's shape")
    if not DEGREES.isdisjoint(words_of(titles)):
        table.remark(f"{titles} are read as lengths, which degrees are not; give x and y in metres")
    if (spans := np.ptp(points[:, :2], axis=0)).max() > _LONGEST * spans.min() > 0:
        table.remark(f"{titles} span {spans[0]:g} and {spans[1]:g}, so their units may differ")
    form = f"the coordinates {titles}{unit}, by the {metric.title()} metric"
    return Part(_distances(points, metric), names, form, points)


def _count_before_summaries(records: Records, points: Matrix) -> int:
    """The last rows may hold totals, means or extremes of the points above them."""
    rows = [*records.rows]
    for count in range(max(len(rows) - _MOST_SUMMARIES, 2), len(rows)):
        words = [label(cell) for row in rows[count:] for cell in records.rows[row]]
        pairs = (
            (value, points[:count, axis])
            for point in points[count:]
            for axis, value in enumerate(point)
        )
        is_true = any(map(is_total_word, words)) or all(starmap(is_statistic, pairs))
        if is_true and sum(map(is_summary_word, words)) >= len(rows) - count:
            return count
    if len(rows) < 3:
        return len(rows)
    above, last = points[:-1], points[-1]
    words = [word for cell in records.rows[rows[-1]] for word in label(cell).split()]
    is_sum, is_mean = (np.allclose(last, of(above, axis=0), 1e-3, 0.05) for of in (np.sum, np.mean))
    # A small grid's far corner equals the sums too, so an unnamed total must be far away.
    is_far = is_sum and len(points) > 4 and bool((last > 2 * above.max(axis=0)).any())
    if is_far or ((is_sum or is_mean) and any(map(is_summary_word, words))):
        return len(rows) - 1
    is_central = np.abs(last - above.mean(axis=0)).max() < 0.01 * np.ptp(above, axis=0).max()
    if is_mean and is_central and len(points) > 3:
        where = records.table.rows_text(rows[-1:])
        records.table.remark(f"{where} is kept as a location, but equals the mean of the others")
    return len(rows)


def _names(table: Table, rows: list[int], side: int, names: list[str]) -> tuple[str, ...]:
    seen: set[str] = set()
    for row, name in zip(rows, names, strict=False):
        if not name or name in seen:
            fault = f"{name!r} appears again; read.where can choose among the rows"
            raise table.error(fault if name else "this point has no name", row, side)
        seen.add(name)
    return tuple(names)


def _label_column(others: dict[int, list[str]], listing: Listing) -> int | None:
    """The column of names: the first with a different word in each row, or one before the axes."""
    unique = [at for at, cells in others.items() if len(set(cells)) == len(cells)]
    worded = [at for at in unique if all(c and not is_numeral(c) for c in others[at])]
    before = [at for at in others if at < min(listing.columns)]
    return next(iter([at for at in worded + unique if at in before] + before + worded), None)


def _distances(points: Matrix, metric: str) -> Matrix:
    whole, factor = as_whole(points)
    total = np.zeros((len(points),) * 2)
    for axis in whole.T:
        total += np.abs(axis[:, None] - axis) ** (2 if metric == "euclidean" else 1)
    distances: Matrix = (np.sqrt(total) if metric == "euclidean" else total) / factor
    return distances
