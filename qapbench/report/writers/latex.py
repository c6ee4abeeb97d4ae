"""Tables for LaTeX, in ASCII, which need only the booktabs package."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from pylatexenc.latexencode import UnicodeToLatexEncoder

from qapbench.report.document import Table
from qapbench.report.folder import file_stem
from qapbench.report.writers.grid import (
    MARK,
    Column,
    columns_of,
    groups_of,
    note_of,
    one_line,
    split,
)

_PAGE_ROWS = 48
_PAGE_CHARACTERS, _COLUMN_CHARACTERS = 112, 54
_LONGEST_CELL = 200
_MAX_PENDING_FLOATS = 8

_ENCODER = UnicodeToLatexEncoder(unknown_char_warning=False)
# pylatexenc spells many more signs, but those need other fonts or packages.
_IN_STANDARD_FONTS = re.compile("(?![«»ÐÞðþĄąĐđĘęĦħĮįĿŀŉŊŋŦŧŲų])[ -\u017fα-ω–—…\u2019“”−≤≥≈≠†‡→∞]")
# It lacks some accented letters, such as Ǐ, which LaTeX can compose.
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvc", strict=True))
_ACCENTED = re.compile(f"([A-Za-z])([{_COMBINING}])")
# LaTeX reads these as an option after a row's end, or prints them as other signs.
_MISREAD = {sign: f"{{{sign}}}" for sign in "[]*`"} | {"|": r"$\vert$", "✓": r"$\surd$"}


def latex_table(table: Table) -> str:
    """One float, or several where the table is too wide or too long for a page.

    On a page of two columns, a narrow table takes one and any other both. The first has the label
    `tab:NAME`, and the others `tab:NAME-2` and so on.
    """
    lines = [r"% Needs \usepackage{booktabs}."]
    parts = filter(None, split(columns_of(table), table.keys, _PAGE_CHARACTERS))
    pages = [(part, rows) for part in parts for rows in _pages(len(part[0].cells))]
    for number, (part, rows) in enumerate(pages, 1):
        caption = table.caption + (f" ({number} of {len(pages)})" if len(pages) > 1 else "")
        label = re.sub(r"[^A-Za-z0-9_.+-]", "-", file_stem(table.name))
        label += f"-{number}" if number > 1 else ""
        narrow = len(split(part, 0, _COLUMN_CHARACTERS)) == 1 and all(
            column.width < _COLUMN_CHARACTERS for column in part
        )
        kind = "table" if narrow else "table*"
        lines += [rf"\begin{{{kind}}}[htbp]", rf"\caption{{{_escape(caption)}}}"]
        lines += [rf"\label{{tab:{label}}}", r"\smallskip"]
        lines.append(r"\centering\scriptsize\setlength{\tabcolsep}{3pt}")
        # The box centres a table that is wider than the text.
        lines += [r"\makebox[\linewidth]{%", *_tabular(part, rows, table.summary_rows), "}"]
        if number == len(pages) and (note := note_of(table)):
            lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{{_escape(note)}}}")
        lines.append(rf"\end{{{kind}}}")
        if number % _MAX_PENDING_FLOATS == 0:
            lines.append(r"\clearpage")
    return "\n".join(lines) + "\n"


def _pages(rows: int) -> list[range]:
    """The rows of each page, on as few pages as possible, and shared evenly among them."""
    count = max(1, -(-rows // _PAGE_ROWS))
    return [range(rows * at // count, rows * (at + 1) // count) for at in range(count)]


def _tabular(columns: Sequence[Column], rows: range, summary_rows: int) -> Iterator[str]:
    alignment = "".join("r" if column.numeric else "l" for column in columns)
    yield rf"\begin{{tabular}}{{{alignment}}}"
    yield r"\toprule"
    if any(column.group for column in columns):
        headings, rules, last = [], [], 0
        for title, group in groups_of(columns):
            headings.append(rf"\multicolumn{{{len(group)}}}{{c}}{{{_escape(title)}}}")
            rules.append(rf"\cmidrule(lr){{{last + 1}-{last + len(group)}}}" if title else "")
            last += len(group)
        yield from (_row(headings), "".join(rules))
    yield _row(_escape(column.title) for column in columns)
    yield r"\midrule"
    for row in rows:
        if row == len(columns[0].cells) - summary_rows:
            yield r"\midrule"
        yield _row(_cell(row, column) for column in columns)
    yield r"\bottomrule"
    yield r"\end{tabular}%"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(row: int, column: Column) -> str:
    text = column.cells[row]
    if len(text) > _LONGEST_CELL:
        text = text[:_LONGEST_CELL] + "…"
    if not column.numeric:
        return re.sub("^ +", r"\\quad ", _escape(text))
    number = _escape(re.sub("^-", "−", text.removesuffix(MARK)))
    if row in column.bold:
        number = rf"\textbf{{{number}}}"
    if column.margin and "±" not in text:
        number += rf"\phantom{{{_escape(column.margin)}}}"
    return number + r"\rlap{*}" if text.endswith(MARK) else number


def _escape(text: str) -> str:
    return "".join(map(_letter, unicodedata.normalize("NFC", one_line(text))))


@cache
def _letter(letter: str) -> str:
    """A character that LaTeX's standard fonts lack is given by its code point."""
    if letter in _MISREAD:
        return _MISREAD[letter]
    spelling = str(_ENCODER.unicode_to_latex(letter))
    if spelling.isascii() and _IN_STANDARD_FONTS.match(letter):
        return spelling
    if accented := _ACCENTED.fullmatch(unicodedata.normalize("NFD", letter)):
        return rf"\{_ACCENTS[accented[2]]}{{{accented[1]}}}"
    return f"(U+{ord(letter):04X})"
