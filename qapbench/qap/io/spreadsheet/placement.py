"""Placement costs: a row for each department, and a column for each location."""

import numpy as np

from qapbench.files.numerals import TEXT, complaint
from qapbench.files.tables import label
from qapbench.qap.data.matrices import LabelledMatrix, Matrix, Names, distinct
from qapbench.qap.data.names import Side
from qapbench.qap.io.spreadsheet.sheet import Sheet


def read_placement_costs(sheet: Sheet, flow: LabelledMatrix, distance: LabelledMatrix) -> Matrix:
    """With labels, it may leave out departments and locations. An empty cell costs nothing."""
    sides = Side.of("department", flow), Side.of("location", distance)
    rows, columns = (np.flatnonzero(sheet.is_filled.any(axis=axis)).tolist() for axis in (1, 0))
    header = next((row for row in rows if _is_header(sheet, row, columns, sides[1])), None)
    if header is None:
        rows = [row for row in rows if sheet.is_number[row].any()]
        if (len(rows), len(columns)) != (sides[0].count, sides[1].count):
            raise sheet.error(
                "placement costs need the locations' names in a header, or else a full grid of "
                f"{sides[0].count} departments by {sides[1].count} locations"
            )
        places = [list(range(side.count)) for side in sides]
    else:
        rows = [row for row in rows if row > header and sheet.is_filled[row, columns[1:]].any()]
        down: Names = tuple(label(sheet.cell(row, columns[0])) for row in rows)
        columns = [at for at in columns[1:] if sheet.is_filled[rows, at].any()]
        across: Names = tuple(label(sheet.cell(header, column)) for column in columns)
        places = [
            [side.index(name, sheet.origin) for name in distinct(sheet.origin, names)]
            for side, names in zip(sides, (down, across), strict=True)
        ]
    values = sheet.values[np.ix_(rows, columns)]
    for i, j in np.argwhere(values == TEXT)[:1]:
        raise sheet.error(complaint(sheet.cell(rows[i], columns[j])), rows[i], columns[j])
    costs = np.zeros((sides[0].count, sides[1].count))
    costs[np.ix_(*places)] = np.nan_to_num(values)
    return costs


def _is_header(sheet: Sheet, row: int, columns: list[int], locations: Side) -> bool:
    cells = [label(sheet.cell(row, column)) for column in columns[1:]]
    known = [cell for cell in cells if cell and locations.find(cell) is not None]
    return (
        2 * len(known) >= max(sum(map(bool, cells)), 1)
        and not sheet.is_number[row, columns[0]]
        and (
            sheet.is_text[row, columns[1:]].any()
            or len(set(known)) == len(known) == sum(map(bool, cells))
        )
    )
