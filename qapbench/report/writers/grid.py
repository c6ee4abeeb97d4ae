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

MISSING = "–"
MARK = "*"
"""Ends a number that a table's note explains. It hangs beside the column."""
_NUMERIC = re.compile(r"[-+−<>≤≥\[(]? ?\d|–$|$")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True)
class Column:
    group: str
    title: str
    cells: Sequence[str]
    numeric: bool

    @property
    def width(self) -> int:
        return max(map(text_width, (self.title, *self.cells)))

    @cached_property
    def margin(self) -> str:
        """The longest `±0.12` of the column, whose room is kept in the cells that have none."""
        margins = (margin_of(cell).removesuffix(MARK) for cell in self.cells)
        return max(margins, key=len, default="") if self.numeric else ""


def columns_of(table: Table, most_rows: int | None = None) -> list[Column]:
    frame = (table.data if table.shown is None else table.shown).iloc[:most_rows]
    columns = []
    for position, label in enumerate(frame.columns):
        key: Any = label
        group, title = key if isinstance(key, tuple) else ("", key)
        if title == "":
            group, title = "", group
        spec = table.formats.get(key) or table.formats.get(title, "")
        cells = [cell_text(value, spec) for value in frame.iloc[:, position].tolist()]
        numeric = all(map(_NUMERIC.match, cells))
        columns.append(Column(one_line(group), one_line(title), cells, numeric))
    return columns


def margin_of(cell: str) -> str:
    """What follows the value in `0.63±0.12*`. Writers keep the values of a column in line."""
    return cell[cell.index("±") :] if "±" in cell else MARK * cell.endswith(MARK)


def cell_text(value: Any, spec: str = "") -> str:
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
    return f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.6g}"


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


def rows_of(columns: Sequence[Column]) -> Iterator[tuple[str, ...]]:
    return zip(*(column.cells for column in columns), strict=True)


def split(columns: Sequence[Column], keys: int, width: int) -> list[list[Column]]:
    """Parts of even width that each fit the page if they can, and each start with the keys."""
    groups = [group for _, group in groups_of(columns[keys:])]
    room = width - sum(column.width + 2 for column in columns[:keys]) + 2

    def fill(limit: int) -> list[list[Column]]:
        parts, used = [list(columns[:keys])], 0
        for group in groups:
            needed = sum(column.width + 1 for column in group) + 1
            if used and used + needed > limit:
                parts.append(list(columns[:keys]))
                used = 0
            parts[-1] += group
            used += needed
        return parts

    fewest = fill(room)
    tighter = (fill(limit) for limit in range(max(0, room // 2), room))
    return next((parts for parts in tighter if len(parts) == len(fewest)), fewest)
