"""Tables in GitHub's Markdown."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from qapbench.report.document import Block, Table, Text
from qapbench.report.writers.grid import columns_of, note_of, one_line, rows_of

_MARKUP = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def markdown_table(table: Table) -> str:
    columns = columns_of(table)
    lines = [
        _row(f"{column.group} {column.title}".strip() for column in columns),
        _row("--:" if column.numeric else ":--" for column in columns),
        *(
            _row(row, [at in column.bold for column in columns])
            for at, row in enumerate(rows_of(columns))
        ),
    ]
    parts = (_escape(table.caption), "\n".join(lines), _escape(note_of(table)))
    return "\n\n".join(filter(None, parts)) + "\n"


def markdown_overview(title: str, blocks: Sequence[Block]) -> str:
    """The first table of a report, with its main findings, its warnings and its failures."""
    tables = [block for block in blocks if isinstance(block, Table) and block.printed]
    shown = tables[:1] + [table for table in tables[1:] if table.name == "failures"]
    texts = [block for block in blocks if isinstance(block, Text)]
    findings = [f"{_escape(text.text)}\n" for text in texts if text.strong or text.headline]
    return "\n".join([f"### {_escape(title)}\n", *map(markdown_table, shown), *findings])


def _row(cells: Iterable[str], bold: Iterable[bool] = ()) -> str:
    pairs = zip_longest(map(_escape, cells), bold)
    return f"| {' | '.join(f'**{text}**' if strong else text for text, strong in pairs)} |"


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", one_line(text)).translate(_ENTITIES)
