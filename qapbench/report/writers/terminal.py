"""Plain text for a terminal."""

import shutil
import textwrap
from collections.abc import Iterable, Sequence

from qapbench.report.document import Block, Heading, Table, Text
from qapbench.report.writers.grid import (
    Column,
    columns_of,
    groups_of,
    margin_of,
    one_line,
    split,
    text_width,
)

_MOST_ROWS = 300
_WIDTH_IN_A_PIPE = 120
_WIDEST_PROSE = 100


def terminal_text(title: str, blocks: Iterable[Block]) -> str:
    width = shutil.get_terminal_size((_WIDTH_IN_A_PIPE, 0)).columns
    parts = [_underlined(title, "=", width)]
    heading: list[str] = []
    for block in blocks:
        match block:
            case Heading():
                heading = [_underlined(block.text, "-", width)]
            case Text():
                parts += [*heading, _paragraph(block.text, width)]
                heading = []
            case Table(printed=True):
                parts += [*heading, _table(block, width)]
                heading = []
    return "\n\n".join(parts)


def _underlined(text: str, rule: str, width: int) -> str:
    return f"{one_line(text)}\n{rule * min(width, text_width(text))}"


def _paragraph(text: str, width: int) -> str:
    return textwrap.fill(
        one_line(text), min(width, _WIDEST_PROSE), break_long_words=False, break_on_hyphens=False
    )


def _table(table: Table, width: int) -> str:
    columns = columns_of(table, _MOST_ROWS)
    parts = [_paragraph(table.caption, width)]
    parts += map(_part, split(columns, table.keys, width)) if columns else []
    if (rows := len(table.data if table.shown is None else table.shown)) > _MOST_ROWS:
        parts.append(f"The first {_MOST_ROWS} of {rows} rows. {table.name}.csv has them all.")
    if table.note:
        parts.append(_paragraph(table.note, width))
    return "\n\n".join(parts)


def _part(columns: Sequence[Column]) -> str:
    stacks = [_group(title, group) for title, group in groups_of(columns)]
    lines = ["  ".join(pieces).rstrip() for pieces in zip(*stacks, strict=True)]
    return "\n".join(lines if lines[0] else lines[1:])


def _group(title: str, columns: Sequence[Column]) -> list[str]:
    """Lines of one width: the upper heading, the titles, a rule and the cells."""
    lines = [" ".join(cells) for cells in zip(*map(_padded, columns), strict=True)]
    width = max(text_width(title), text_width(lines[0]))
    header, *body = (" " * (width - text_width(line)) + line for line in lines)
    return [title.center(width), header, "-" * width, *body]


def _padded(column: Column) -> list[str]:
    cells = [column.title, *column.cells]
    if column.numeric:
        margins = [len(margin_of(cell)) for cell in column.cells]
        widest = max(margins, default=0)
        cells[1:] = [
            cell + " " * (widest - used) for cell, used in zip(column.cells, margins, strict=True)
        ]
    width = max(map(text_width, cells))
    spaces = (" " * (width - text_width(cell)) for cell in cells)
    pairs = zip(spaces, cells, strict=True)
    return [space + cell if column.numeric else cell + space for space, cell in pairs]
