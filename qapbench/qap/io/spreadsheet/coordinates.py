"""Locations as a list of points."""

import math

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.files.numerals import complaint, is_numeral, read_cell
from qapbench.files.tables import Table, label, units_in
from qapbench.qap.data.matrices import Matrix, check_size, distinct
from qapbench.qap.io.spreadsheet.listing import Listing
from qapbench.qap.io.spreadsheet.part import Part, as_whole
from qapbench.qap.io.spreadsheet.totals import is_total_word

METRICS = ("manhattan", "euclidean")


def read_points(table: Table, listing: Listing, metric: str) -> Part:
    rows, remarks, width = [], [], len(listing.headings)
    for number, given in table.rows():
        cells = [cell.strip() for cell in given] + [""] * (width - len(given))
        if number < listing.first_row or not any(cells):
            continue
        if any(cells[width:]):
            raise table.error("this row has more cells than the header", number)
        if not any(cells[at] for at in listing.columns):
            remarks.append(f"left out row {number}, which has no coordinates")
            continue
        table.decimal.observe([cells[at] for at in listing.columns])
        rows.append((number, cells))
        check_size(len(rows), table.origin)
    if not rows:
        raise InputError(f"{table.origin}: there are no points below the header")

    if len(units := set().union(*(units_in(listing.headings[at]) for at in listing.columns))) > 1:
        raise InputError(f"{table.origin}: the header mixes {' and '.join(sorted(units))}; use one")
    points = np.array([[_number(table, *row, at) for at in listing.columns] for row in rows])
    if _ends_in_a_total(points, rows[-1][1]):
        remarks.append(f"left out the total in row {rows.pop()[0]}")
        points = points[:-1]
    others = {at: [label(cells[at]) for _, cells in rows] for at in range(width)}
    others = {at: cells for at, cells in others.items() if at not in listing.columns and any(cells)}
    side = _label_column(others, listing)
    if side is not None and "" in others[side]:
        raise table.error("this point has no name", rows[others[side].index("")][0], side)
    names = None if side is None else distinct(table.origin, others.pop(side))
    if unused := [listing.headings[at] for at in others if any(map(is_numeral, others[at]))]:
        remarks.append(f"left out the columns {listed(unused)}")
    axes = listed([listing.headings[at] for at in listing.columns])
    if listing.guessed:
        remarks.append(f"{axes} are read as coordinates, a guess from the table's shape")
    form = f"the coordinates {axes}, by the {metric.title()} metric"
    return Part(_distances(points, metric), names, form, remarks, points)


def _ends_in_a_total(points: Matrix, last_row: list[str]) -> bool:
    """Whether the last row is a total, and not a point."""
    if len(points) < 3:
        return False
    if not np.allclose(points[-1], points[:-1].sum(axis=0), 1e-3):  # It may be out of date.
        is_beyond = bool((points[-1] >= points[:-1].max(axis=0)).all())
        return is_beyond and any(is_total_word(label(cell)) for cell in last_row)
    # The far corner of a small grid equals the sums too, so an unnamed total must be far away.
    is_far = len(points) > 4 and bool((points[-1] > 2 * points[:-1].max(axis=0)).any())
    return is_far or any(is_total_word(word) for cell in last_row for word in label(cell).split())


def _number(table: Table, row: int, cells: list[str], column: int) -> float:
    if not math.isfinite(value := read_cell(cells[column], table.decimal.mark)):
        fault = complaint(cells[column]) if cells[column] else "a coordinate is missing"
        raise table.error(fault, row, column)
    return value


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
