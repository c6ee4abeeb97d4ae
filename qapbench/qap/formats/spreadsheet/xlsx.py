"""Opens a workbook with openpyxl, without reading any sheet until its rows are wanted."""

import re
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import column_index_from_string
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_GLANCE = 2**22  # bytes of XML
_FAR_CELL = re.compile(rb'<c r="([A-Z]{3})\d+"[^>/]*><(?:v>|is>)')


class _Worksheet(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """A stated size may be wrong, and openpyxl would parse a whole sheet in search of one."""


class _Reader(ExcelReader):
    def read_worksheets(self) -> None:
        book: Any = self.wb
        for entry, link in self.parser.find_sheets():
            if "chartsheet" not in link.Type and link.target in self.valid_files:
                sheet: Any = _Worksheet(book, entry.name, link.target, self.shared_strings)
                sheet.sheet_state = entry.state
                book._sheets.append(sheet)


def open_book(stream: IO[bytes], *, results: bool) -> Any:
    """A read-only workbook, whose formulas show as themselves or as their stored `results`."""
    reader = _Reader(stream, read_only=True, data_only=results)
    reader.read()
    return reader.wb


def estimate_width(sheet: Any) -> int:
    """The last filled column early in the sheet, or 0 if that is before column AAA."""
    with sheet._get_source() as source:
        columns = _FAR_CELL.findall(source.read(_GLANCE))
    return column_index_from_string(max(columns).decode()) if columns else 0
