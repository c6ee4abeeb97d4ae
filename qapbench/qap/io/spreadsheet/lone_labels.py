"""Decides what a label means that stands on only one side of a matrix.

It may be a department that only sends or only receives, as in a pivot table; a further figure, such
as an area; or a mistake.
"""

from difflib import get_close_matches
from functools import partial

import numpy as np

from qapbench.core.errors import listed
from qapbench.files.words import words_of
from qapbench.qap.data.matrices import Matrix, distinct, match
from qapbench.qap.io.spreadsheet.grid import Grid
from qapbench.qap.io.spreadsheet.part import Role, space_hint

Labels = dict[int, str]

_FIGURES = set(
    "area size space m ft sq sqm sqft flache capacity surface width length x y staff".split()
)
_GATES = set("receiving shipping dispatch goods dock scrap waste store warehouse versand".split())


def without_figures(
    grid: Grid,
    header: int,
    down: Labels,
    across: Labels,
    role: Role,
    totals: tuple[int | None, int | None],
) -> tuple[Labels, Labels]:
    """The labels of the departments or locations, by row and by column.

    `totals` has the last row and the last column that held totals, if any did.
    """
    origin = f"{grid.origin}, row {grid.row_numbers[header]}"
    row_names, column_names = (distinct(origin, side.values()) for side in (down, across))
    has_totals = totals != (None, None)
    allow_full = role == "distance" or has_totals or all((_lone(down, across), _lone(across, down)))
    in_rows = _figures(grid.values, down, across, totals[0], allow_full)
    in_columns = _figures(grid.values.T, across, down, totals[1], allow_full)
    why = "because a department or location needs both a row and a column"
    grid.table.leave(in_rows, across, f"{listed([down[at] for at in in_rows])}, {why}")
    for at in in_columns:
        what = f"{across[at]!r}, {why}{space_hint(role, [across[at]])}"
        grid.table.account.at_the_close.append(partial(grid.table.leave, down, [at], what))
    down = {at: name for at, name in down.items() if at not in in_rows}
    across = {at: name for at, name in across.items() if at not in in_columns}

    senders, receivers = [*_lone(down, across).values()], [*_lone(across, down).values()]
    if (senders or receivers) and _is_a_mistake(grid, down, across, has_totals):
        match(origin, column_names, "the columns", row_names, "the rows")  # It raises the error.
    for name in senders:
        for other in get_close_matches(name, receivers, 1, 0.8):
            if words_of(name)[:-1] != words_of(other)[:-1] or len(words_of(name)) == 1:
                message = f"labels do not match: is {name!r} the same as {other!r}?"
                raise grid.error(message, header)
    if senders and role == "flow":
        grid.table.remark(f"nothing goes to {listed(senders)}, with a row but no column")
    if receivers and role == "flow":
        grid.table.remark(f"nothing comes from {listed(receivers)}, with a column but no row")
    return down, across


def _lone(side: Labels, other: Labels) -> Labels:
    names = {name.casefold() for name in other.values()}
    return {at: name for at, name in side.items() if name.casefold() not in names}


def _figures(
    values: Matrix, side: Labels, other: Labels, total: int | None, allow_full: bool
) -> list[int]:
    """The rows or columns at the matrix's edge that hold further figures, such as areas.

    Such a line is known by its name, by standing after the totals, or by a nonzero number in every
    cell. With `allow_full`, the last of these signs does not count.
    """
    lone = _lone(side, other)
    shared, crossing = sorted(side.keys() - lone), sorted(other.keys() - _lone(other, side))

    def is_figure(at: int) -> bool:
        words, line = set(words_of(lone[at])), values[at, crossing]
        is_named = bool(words & _FIGURES) and words <= _FIGURES | {"2", "floor", "required", "in"}
        is_full = len(shared) > 1 and bool((np.isfinite(line) & (line != 0)).all())
        if is_named and (len(lone[at]) > 1 or (is_full and lone[at].islower())):
            return True
        follows_totals = total is not None and shared[-1] < total < at
        return follows_totals or (is_full and not allow_full and words.isdisjoint(_GATES))

    return [at for at in lone if shared and not shared[0] < at < shared[-1] and is_figure(at)]


def _is_a_mistake(grid: Grid, down: Labels, across: Labels, has_totals: bool) -> bool:
    """Whether it is a square matrix in which a label is misspelt, or a line has been lost."""
    pairs = list(zip(down, across, strict=False))
    in_place = sum(down[row].casefold() == across[column].casefold() for row, column in pairs)
    diagonal = np.array([grid.values[pair] for pair in pairs])
    shared = len(down) - len(_lone(down, across))
    is_misspelt = len(down) == len(across) and not np.nan_to_num(diagonal, posinf=0).any()
    is_cut_short = shared == len(pairs) and bool((diagonal == 0).all())
    if has_totals:  # They show that no line is lost, and a pivot table leaves its diagonal empty.
        return 1 < in_place == shared and is_misspelt and bool((diagonal == 0).all())
    return shared == 0 or (in_place == shared and (is_misspelt or is_cut_short))
