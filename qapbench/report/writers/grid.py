"""A table as cells of text, which every writer but the CSV one starts from."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from numbers import Integral, Real
from typing import Any

import pandas as pd

from qapbench.report.document import Table
from qapbench.report.folder import file_stem

MISSING = "–"
MARK = "*"
"""Ends a number that a table's note explains. It hangs beside the column."""
_MOST_ROWS = 1000
_MOST_COLUMNS = 64
_NUMERIC = re.compile(
    r"(?![\d.]+x\d)[-+−<>≤≥\[(]? ?\d|–$|late$|failed$|[-+]?inf$|$"
)  # a size such as 26x15 is text
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True)
class Column:
    group: str
    title: str
    cells: Sequence[str]
    numeric: bool
    bold: frozenset[int] = frozenset()
    """The rows of its cells that stand out."""

    @cached_property
    def padded(self) -> list[str]:
        """The title and the cells at one width, with the numbers in line."""
        cells = list(self.cells)
        if self.numeric:
            margins = [len(margin_of(cell)) for cell in cells]
            widest = max(margins, default=0)
            cells = [
                cell + " " * (widest - used) for cell, used in zip(cells, margins, strict=True)
            ]
        cells.insert(0, self.title)
        width = max(map(text_width, cells))
        pairs = ((" " * (width - text_width(cell)), cell) for cell in cells)
        return [space + cell if self.numeric else cell + space for space, cell in pairs]

    @property
    def width(self) -> int:
        return text_width(self.padded[0])

    @cached_property
    def margin(self) -> str:
        """The column's longest margin, such as `±0.12`. A cell without one leaves room for it."""
        margins = (margin_of(cell).removesuffix(MARK) for cell in self.cells)
        return max(margins, key=len, default="") if self.numeric else ""


def columns_of(table: Table, most_rows: int = _MOST_ROWS) -> list[Column]:
    frame = _for_readers(table).iloc[:most_rows, :_MOST_COLUMNS]
    columns = []
    for position, label in enumerate(frame.columns):
        key: Any = label
        group, title = key if isinstance(key, tuple) else ("", key)
        if title == "":
            group, title = "", group
        spec = table.formats.get(key) or table.formats.get(title, "")
        cells = [cell_text(value, spec) for value in frame.iloc[:, position].tolist()]
        numeric = all(map(_NUMERIC.match, cells))
        bold = frozenset(row for row, at in table.bold if at == position)
        columns.append(Column(one_line(group), one_line(title), cells, numeric, bold))
    return columns


def note_of(table: Table, most_rows: int = _MOST_ROWS) -> str:
    """The table's note, and what `columns_of` leaves out of a very large one."""
    rows, columns = _for_readers(table).shape
    if rows <= most_rows and columns <= _MOST_COLUMNS:
        return table.note
    shown = f"{min(rows, most_rows)} of {rows} rows and {min(columns, _MOST_COLUMNS)} of {columns}"
    whole = f"The whole table is in {file_stem(table.name)}.csv."
    return f"{table.note} This shows {shown} columns. {whole}".lstrip()


def _for_readers(table: Table) -> pd.DataFrame:
    return table.data if table.shown is None else table.shown


def margin_of(cell: str) -> str:
    """What follows the value in `0.63±0.12*`. Writers keep the values of a column in line."""
    return cell[cell.index("±") :] if "±" in cell else MARK * cell.endswith(MARK)


def cell_text(value: Any, spec: str = "") -> str:
    if isinstance(value, str):
        return one_line(value)
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return MISSING
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return one_line(value)
    if spec:
        return format(value, ".0f" if spec == "d" and not isinstance(value, Integral) else spec)
    if isinstance(value, Integral):
        return str(value)
    return f"{value:.0f}" if abs(float(value)) >= 1e5 else f"{value:.6g}"


def cost_text(cost: Any) -> str:
    """An integer in full, and any other cost without the noise of its last digits."""
    return cell_text(cost, ".12g" if isinstance(cost, float) else "")


def one_line(value: object) -> str:
    """Text without the control characters that would break a row or steer a terminal."""
    return _CONTROL.sub(" ", str(value))


def text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in letters)


def groups_of(columns: Sequence[Column]) -> list[tuple[str, list[Column]]]:
    """The columns under each upper heading. One without a heading stands alone."""
    runs = groupby(enumerate(columns), lambda item: item[1].group or item[0])
    members = ([column for _, column in run] for _, run in runs)
    return [(group[0].group, group) for group in members]


def spacing(group: Sequence[Column]) -> int:
    """Columns under one heading stand close, unless their titles would then run together."""
    return 2 if any(" " in column.title == column.padded[0] for column in group) else 1


def rows_of(columns: Sequence[Column]) -> Iterator[tuple[str, ...]]:
    return zip(*(column.cells for column in columns), strict=True)


def split(columns: Sequence[Column], keys: int, width: int) -> list[list[Column]]:
    """Splits a wide table into parts of similar width, each of which repeats the key columns."""
    groups = [group for _, group in groups_of(columns[keys:])]
    room = width - sum(column.width + 2 for column in columns[:keys]) + 2

    def fill(limit: int) -> list[list[Column]]:
        parts, used = [list(columns[:keys])], 0
        for group in groups:
            span = sum(column.width for column in group) + spacing(group) * (len(group) - 1)
            needed = max(span, text_width(group[0].group)) + 2
            if used and used + needed > limit:
                parts.append(list(columns[:keys]))
                used = 0
            parts[-1] += group
            used += needed
        return parts

    fewest = fill(room)
    tighter = (fill(limit) for limit in range(max(0, room // 2), room))
    return next((parts for parts in tighter if len(parts) == len(fewest)), fewest)
