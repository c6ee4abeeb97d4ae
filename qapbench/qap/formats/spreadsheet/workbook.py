"""Excel workbooks (.xlsx)."""

import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import IO, Any

from qapbench.core.errors import InputError
from qapbench.files.delimited import Row
from qapbench.files.numerals import STORED, UNCALCULATED, DecimalMark
from qapbench.files.text import check_file_size, open_bytes
from qapbench.qap.formats.spreadsheet.sheet import Sheet
from qapbench.qap.matrices import LARGEST_N


def is_workbook(path: Path) -> bool:
    with open_bytes(path) as stream:
        return stream.read(4) == b"PK\x03\x04"


def read_workbook(path: Path, choose: Callable[[Sequence[str]], Sequence[str]]) -> list[Sheet]:
    """The sheets that `choose` picks from the names of all the visible ones."""
    with open_bytes(path) as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of styles and extensions that openpyxl does not know.
        try:
            _check_archive(path, stream)
            return _sheets(path, stream, choose)
        except InputError:
            raise
        except Exception as error:  # Damage shows as almost any exception, from zip, XML or both.
            raise InputError(f"{path}: the workbook is damaged ({error!s:.80})") from None


def _check_archive(path: Path, stream: IO[bytes]) -> None:
    with zipfile.ZipFile(stream) as archive:
        check_file_size(path, sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{path} is not an .xlsx workbook; unpack it, or save it as .xlsx")


def _sheets(
    path: Path, stream: IO[bytes], choose: Callable[[Sequence[str]], Sequence[str]]
) -> list[Sheet]:
    from qapbench.qap.formats.spreadsheet.xlsx import (  # openpyxl loads slowly
        estimate_width,
        open_book,
    )

    results = cache(lambda: open_book(stream, results=True))
    with closing(open_book(stream, results=False)) as book:
        names = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        origins = {name: f"{path}, sheet {name!r}" for name in choose(names)}
        for name, origin in origins.items():
            if (width := estimate_width(book[name])) > LARGEST_N + 1:  # one for the labels
                raise InputError(
                    f"{origin}: with {width} columns, n is above the limit of {LARGEST_N:,}"
                )
        return [
            Sheet(origin, name, _rows(book, results, name), DecimalMark(), delimited=False)
            for name, origin in origins.items()
        ]


def _rows(book: Any, results: Callable[[], Any], name: str) -> Iterator[Row]:
    """Formulas are read beside their results, or one without a result would pass for empty."""
    calculated, result_number, result_row = None, 0, ()
    for number, row in _numbered(book[name]):
        texts = [_text(cell.value) for cell in row]
        if formulas := [column for column, cell in enumerate(row) if cell.data_type == "f"]:
            calculated = calculated or _numbered(results()[name])
            while result_number < number:
                result_number, result_row = next(calculated)
        for column in formulas:
            result: Any = result_row[column]
            missing = result.value is None and result.data_type == "n"
            texts[column] = UNCALCULATED if missing else _text(result.value)
        yield number, texts or [""]


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    return enumerate(sheet.iter_rows(), start=1)


def _text(value: object) -> str:
    if isinstance(value, float):
        return STORED + repr(value).removesuffix(".0")
    return "" if value is None else str(value)
