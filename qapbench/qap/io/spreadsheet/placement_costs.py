"""The linear term, from a table with a row for each department and a column for each location."""

import numpy as np

from qapbench.files.numerals import TEXT, complaint
from qapbench.files.words import label
from qapbench.qap.data.matrices import Matrix, Names, distinct
from qapbench.qap.data.names import Side
from qapbench.qap.io.spreadsheet.grid import Grid
from qapbench.qap.io.spreadsheet.part import Part


def read_placement_costs(grid: Grid, flow: Part, distance: Part) -> Matrix:
    """A table with labels may leave some of them out. An empty cell costs nothing."""
    sides = [
        Side("department", len(flow.values), flow.names),
        Side("location", len(distance.values), distance.names),
    ]
    rows, columns = (np.flatnonzero(grid.is_filled.any(axis=axis)).tolist() for axis in (1, 0))
    header = next((row for row in rows if _is_header(grid, row, columns, sides[1])), None)
    if header is None:
        rows = [row for row in rows if grid.is_number[row].any()]
        if (len(rows), len(columns)) != (sides[0].count, sides[1].count):
            raise grid.error(
                "placement costs need the locations' names in a header, or else a full grid of "
                f"{sides[0].count} departments by {sides[1].count} locations"
            )
        places = [list(range(side.count)) for side in sides]
    else:
        rows = [row for row in rows if row > header and grid.is_filled[row, columns[1:]].any()]
        side_column = columns[0]
        down: Names = tuple(label(grid.cell(row, side_column)) for row in rows)
        columns = [at for at in columns[1:] if grid.is_filled[rows, at].any()]
        across: Names = tuple(label(grid.cell(header, column)) for column in columns)
        grid.table.use([header], [side_column, *columns], "headings")
        grid.table.use(rows, [side_column], "labels")
        places = [
            [side.index(name, grid.origin) for name in distinct(grid.origin, names)]
            for side, names in zip(sides, (down, across), strict=True)
        ]
    values = grid.values[np.ix_(rows, columns)]
    for i, j in np.argwhere(values == TEXT)[:1]:
        raise grid.error(complaint(grid.cell(rows[i], columns[j])), rows[i], columns[j])
    grid.table.use(rows, columns, "numbers")
    grid.table.check_units(grid.units(rows, columns))
    costs = np.zeros((sides[0].count, sides[1].count))
    costs[np.ix_(*places)] = np.nan_to_num(values)
    return costs


def _is_header(grid: Grid, row: int, columns: list[int], locations: Side) -> bool:
    cells = [label(grid.cell(row, column)) for column in columns[1:]]
    known = [cell for cell in cells if cell and locations.find(cell) is not None]
    filled = sum(map(bool, cells))
    if 2 * len(known) < max(filled, 1) or grid.is_number[row, columns[0]]:
        return False
    return bool(grid.is_text[row, columns[1:]].any()) or len(set(known)) == len(known) == filled
