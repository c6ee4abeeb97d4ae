"""Plain text for a terminal."""

import shutil
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from qapbench.report.document import Block, Heading, Table, Text
from qapbench.report.writers.grid import (
    MARK,
    Column,
    columns_of,
    groups_of,
    note_of,
    one_line,
    spacing,
    split,
    text_width,
)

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
            case Text(brief=True):
                parts += [*heading, _paragraph(block.text, width)]
                heading = []
            case Table(printed=True, brief=True):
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
    columns = list(map(_with_marks, columns_of(table, table.terminal_rows)))
    parts = [_paragraph(table.caption, width)]
    parts += map(_part, split(columns, table.keys, width)) if columns else []
    if note := note_of(table, table.terminal_rows):
        note += f" A terminal shows a {MARK} in place of bold type." if table.bold else ""
        parts.append(_paragraph(note, width))
    return "\n\n".join(parts)


def _with_marks(column: Column) -> Column:
    cells = [cell + MARK * (row in column.bold) for row, cell in enumerate(column.cells)]
    return replace(column, cells=cells)


def _part(columns: Sequence[Column]) -> str:
    stacks = [_group(title, group) for title, group in groups_of(columns)]
    lines = ["  ".join(pieces).rstrip() for pieces in zip(*stacks, strict=True)]
    return "\n".join(lines if lines[0] else lines[1:])


def _group(title: str, columns: Sequence[Column]) -> list[str]:
    """Lines of one width: the upper heading, the titles, a rule and the cells."""
    gap = " " * spacing(columns)
    lines = [gap.join(row) for row in zip(*(column.padded for column in columns), strict=True)]
    width = max(text_width(title), text_width(lines[0]))
    header, *body = (" " * (width - text_width(line)) + line for line in lines)
    return [title.center(width), header, "-" * width, *body]
