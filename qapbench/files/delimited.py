"""CSV files, with any usual separator."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import dropwhile, islice
from pathlib import Path
from typing import TextIO

from qapbench.core.errors import InputError
from qapbench.files.numerals import TEXT, read_cell
from qapbench.files.text import open_text, without_marks

_SEPARATORS = "\t;|, "  # A tie goes to the first, since commas and spaces occur inside numbers.
_LONGEST_LINE = 2**22


Row = tuple[int, list[str]]
"""A 1-based row number, as a spreadsheet program shows it, and the row's cells."""


@contextmanager
def open_rows(path: Path, separator: str | None = None) -> Iterator[tuple[Iterator[Row], str, str]]:
    """The rows, their separator, and their encoding.

    The separator is found from the table's numbers, so give it if there may be no plain numbers.
    """
    with open_text(path) as stream:
        sample = [line[:2000] for line in islice(_lines(stream, path), 40)] or [""]
        separator = _separator(sample, separator or _SEPARATORS)
        stream.seek(0)
        yield _rows(stream, path, separator), separator, stream.encoding


def _lines(stream: TextIO, path: Path) -> Iterator[str]:
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(f"{path}: a line is longer than the limit of 4 million characters")
        yield without_marks(line)


def _separator(lines: list[str], choices: str) -> str:
    """The one that the file declares for Excel, or else the one that yields the most numbers."""
    if declared := re.fullmatch(r'"?sep=([\t;|, ])"?\s*', lines[0], re.IGNORECASE):
        return declared[1]

    def numbers(separator: str) -> int:
        return sum(read_cell(cell.strip(), ".") != TEXT for row in split[separator] for cell in row)

    def makes_columns_of_words(separator: str) -> bool:
        """Names may hold more numbers than the table does, as in `Hall 1 East,Hall 2 West,5`."""
        rows = dropwhile(lambda row: len(row) < 2, filter(None, split[separator]))
        header, *others = [*rows] or [[]]
        worded = sum(read_cell(cell.strip(), ".") == TEXT for cell in header) > 1
        return worded and {len(row) for row in others} == {len(header)}

    split = {s: [next(_reader(iter([line.strip(" \n")]), s)) for line in lines] for s in choices}
    most = max(choices, key=numbers)
    if most == " " or not numbers(most):
        return next(filter(makes_columns_of_words, choices.strip(" ")), most)
    return most


def _reader(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _rows(stream: TextIO, path: Path, separator: str) -> Iterator[Row]:
    """Skips blank lines, but keeps a line of bare separators, which may be a row of zeros."""
    number = 0
    try:
        for number, cells in enumerate(_reader(_lines(stream, path), separator), start=1):
            declaration = number == 1 and cells and cells[0].lower().startswith("sep=")
            if not declaration and (len(cells) > 1 or "".join(cells).strip()):
                yield number, cells
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: a quote is not closed ({error})") from None
