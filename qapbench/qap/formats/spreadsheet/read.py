"""An instance from two sheets: those of a workbook, or two CSV files."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError
from qapbench.files.delimited import open_rows
from qapbench.files.numerals import EMPTY, TEXT, complaint
from qapbench.qap.formats.spreadsheet.matrix_range import MatrixRange, find_matrix_range
from qapbench.qap.formats.spreadsheet.sheet import Sheet
from qapbench.qap.formats.spreadsheet.workbook import is_workbook, read_workbook
from qapbench.qap.instance import Instance
from qapbench.qap.matrices import LabelledMatrix, Matrix, check_size, distinct
from qapbench.qap.numerics.number_type import is_whole, narrowed

_ROLES = {
    "flow": re.compile(r"flow|flux|fluss|flujo"),
    "distance": re.compile(r"dist[aâá]n|(?<![a-z])dist(?![a-z])|entfernung"),
}


def read_spreadsheets(paths: Sequence[Path]) -> Instance:
    """Flow comes first and distance second, unless their names say otherwise."""
    origin = "+".join(map(str, paths))
    sheets: list[Sheet] = []
    for path in paths:
        sheets += read_workbook(path, _named_or_all) if is_workbook(path) else [_read_csv(path)]
    if len(sheets) > 2:
        sheets = [s for s in sheets if _role(s.name) or 2 * s.is_number.sum() > s.is_text.sum()]
    if len(sheets) != 2:
        found = ", ".join(repr(sheet.name) for sheet in sheets) or "none"
        raise InputError(
            f"{origin}: two tables are needed, but found {found}; "
            "name one sheet 'flow' and one 'distance', or give flow.csv+distance.csv"
        )
    first, second = (_role(sheet.name) for sheet in sheets)
    if first != second and (first == "distance" or second == "flow"):
        sheets.reverse()
    flow = _table(sheets.pop(0), "flow")
    distance = _table(sheets.pop(0), "distance")
    try:
        return Instance(flow, distance)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def _read_csv(path: Path) -> Sheet:
    with open_rows(path) as (rows, decimal):
        return Sheet(str(path), path.name, rows, decimal, delimited=True)


def _role(name: str) -> str | None:
    roles = [role for role, pattern in _ROLES.items() if pattern.search(name.lower())]
    return roles[0] if len(roles) == 1 else None


def _named_or_all(names: Sequence[str]) -> Sequence[str]:
    exact = [name for name in names if name.strip().lower().removesuffix("s") in _ROLES]
    for chosen in (exact, [name for name in names if _role(name)]):
        if len(chosen) == 2 and _role(chosen[0]) != _role(chosen[1]):
            return chosen
    return names


def _table(sheet: Sheet, role: str) -> LabelledMatrix:
    cells = find_matrix_range(sheet)
    check_size(len(cells.rows), sheet.origin)
    values = sheet.cut(sheet.values, cells.rows, cells.columns, EMPTY)
    if (words := values == TEXT).any():
        row, column = _first(cells, words)
        raise sheet.error(complaint(sheet.cell(row, column)), row, column)
    empty = np.isnan(values)
    values[empty] = 0
    np.fill_diagonal(empty, False)
    _check_row_lengths(sheet, cells, empty)
    if role == "distance":
        _complete_distances(sheet, cells, values, empty)
    names = cells.names and distinct(sheet.origin, cells.names)
    return LabelledMatrix(role, narrowed(values) if is_whole(values) else values, names, names)


def _check_row_lengths(sheet: Sheet, cells: MatrixRange, empty: Matrix) -> None:
    """A short row has lost a number, unless the file leaves out every row's last empty cells."""
    end, stored = max(cells.columns) + 1, len(sheet.lengths)
    lengths = np.array([sheet.lengths[row] if row < stored else end for row in cells.rows])
    short = lengths < end
    if not sheet.delimited or not short.any():
        return
    written = np.array(cells.columns) < lengths[:, None]
    pads = any(
        sheet.is_filled[row].any() and not sheet.cell(row, min(length, end) - 1)
        for row, length in zip(cells.rows, lengths, strict=True)
        if row < len(sheet.values) and (length >= end or short.sum() == 1)
    )
    trims = _is_triangle(empty) or ((empty & written).any() and short.sum() > 1)
    empty_diagonal = np.isnan(
        sheet.cut(sheet.values, cells.rows, cells.columns, EMPTY).diagonal()
    ).all()
    only_the_diagonal = empty_diagonal and not (empty & ~written).any()
    if pads or not (trims or only_the_diagonal):
        index = int(short.argmax())
        message = f"too few numbers: {written[index].sum()} cells in a row of {len(cells.columns)}"
        raise sheet.error(message, cells.rows[index])


def _complete_distances(sheet: Sheet, cells: MatrixRange, values: Matrix, empty: Matrix) -> None:
    """Mirrors a single triangle. Any other empty distance is more likely forgotten than zero."""
    if not empty.any():
        if len(values) > 2 and values.any() and _is_triangle(values == 0):
            logging.getLogger(__name__).warning(
                f"{sheet.origin}: one triangle of the distances is all zeros, and is read so; "
                "leave it empty to have the other mirrored"
            )
        return
    one_of_each_pair = 2 * empty.sum() == empty.size - len(empty)
    missing = empty & empty.T if one_of_each_pair or _is_triangle(empty) else empty
    if missing.any():
        message = "a distance is missing; fill in all of them, or exactly one triangle"
        raise sheet.error(message, *_first(cells, missing))
    values[empty] = values.T[empty]


def _is_triangle(empty: Matrix) -> bool:
    """Whether all is empty on one side of the diagonal."""
    return not np.triu(~empty, 1).any() or not np.tril(~empty, -1).any()


def _first(cells: MatrixRange, marked: Matrix) -> tuple[int, int]:
    i, j = divmod(int(marked.argmax()), len(marked))
    return cells.rows[i], cells.columns[j]
