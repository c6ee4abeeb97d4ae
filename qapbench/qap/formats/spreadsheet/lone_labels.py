"""Decides what a label means that stands on only one side of a matrix.

It may be a department that only sends or only receives, as in a pivot table; a further figure, such
as an area; or a slip.
"""

from difflib import get_close_matches

import numpy as np

from qapbench.files.tables import words_of
from qapbench.qap.formats.reading import listed
from qapbench.qap.formats.spreadsheet.part import Role
from qapbench.qap.formats.spreadsheet.sheet import Sheet
from qapbench.qap.matrices import distinct, match

Labels = dict[int, str]

_FIGURES = set("area size space m ft sq sqm sqft flache surface width length x y staff".split())


def without_figures(
    sheet: Sheet, header: int, down: Labels, across: Labels, role: Role, has_totals: bool
) -> tuple[Labels, Labels, list[str]]:
    """The labels of the departments or locations, by row and by column, and remarks."""
    origin = f"{sheet.origin}, row {sheet.row_numbers[header]}"
    row_names, column_names = (distinct(origin, side.values()) for side in (down, across))
    lone_rows, lone_columns = _lone(down, across), _lone(across, down)
    if not lone_rows and not lone_columns:
        return down, across, []
    rows, columns = (
        [at for at in side if at not in lone]
        for side, lone in ((down, lone_rows), (across, lone_columns))
    )
    figures = [
        {
            at: name
            for at, name in lone.items()
            if _is_figure(name, at, own, values[at, others], role, has_totals or bool(other_lone))
        }
        for lone, own, others, values, other_lone in (
            (lone_rows, rows, columns, sheet.values, lone_columns),
            (lone_columns, columns, rows, sheet.values.T, lone_rows),
        )
        if rows
    ] or [{}, {}]
    down, across = (
        {at: name for at, name in side.items() if at not in out}
        for side, out in zip((down, across), figures, strict=True)
    )
    senders, receivers = [*_lone(down, across).values()], [*_lone(across, down).values()]
    if (senders or receivers) and not has_totals and _is_a_slip(sheet, down, across):
        match(origin, column_names, "the columns", row_names, "the rows")
    for name in senders:
        for other in get_close_matches(name, receivers, 1, 0.8):
            if words_of(name)[:-1] != words_of(other)[:-1] or len(words_of(name)) == 1:
                raise sheet.error(
                    f"labels do not match: is {name!r} the same as {other!r}?", header
                )
    remarks = {
        "left out {}, as no department or location; to be one, it needs a row and a column": [
            name for side in figures for name in side.values()
        ],
        "only a row, so receiving nothing: {}": senders * (role == "flow"),
        "only a column, so sending nothing: {}": receivers * (role == "flow"),
    }
    return down, across, [text.format(listed(names)) for text, names in remarks.items() if names]


def _lone(side: Labels, other: Labels) -> Labels:
    names = {name.casefold() for name in other.values()}
    return {at: name for at, name in side.items() if name.casefold() not in names}


def _is_figure(
    name: str, at: int, shared: list[int], values: np.ndarray, role: Role, is_pivot: bool
) -> bool:
    """A figure lies outside the matrix, and every department has one."""
    if min(shared) < at < max(shared):
        return False
    is_full = bool((np.isfinite(values) & (values != 0)).all()) and len(shared) > 1
    words = set(words_of(name))
    if words & _FIGURES and words <= _FIGURES | {"2", "floor", "required", "in"} and len(name) > 1:
        return True
    return is_full and (name in ("x", "y") or (role == "flow" and not is_pivot))


def _is_a_slip(sheet: Sheet, down: Labels, across: Labels) -> bool:
    """Whether it is a square matrix in which a label is misspelt, or a line has been lost."""
    pairs = list(zip(down, across, strict=False))
    alike = [down[row].casefold() == across[column].casefold() for row, column in pairs]
    diagonal = np.array([sheet.values[pair] for pair in pairs])
    if len(down) == len(across) > len(_lone(down, across)):
        in_place = sum(alike) == len(down) - len(_lone(down, across))
        return in_place and not np.nan_to_num(diagonal, posinf=0).any()
    return len(down) == len(_lone(down, across)) or (all(alike) and not diagonal.any())
