"""Excel's old .xls, read by xlrd, which unlike calamine tells an error from an empty cell."""

import io
import logging
from functools import partial
from typing import Any

from qapbench.files.workbooks.cells import Grid, Worksheet, cell_text, with_merges


def worksheets(content: bytes) -> list[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    return [Worksheet(s.name, bool(s.visibility), partial(_grid, s)) for s in book.sheets()]


def _grid(sheet: Any) -> Grid:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        kinds = {xlrd.XL_CELL_DATE: "a date", xlrd.XL_CELL_BOOLEAN: str(bool(cell.value))}
        return kinds.get(cell.ctype) or cell_text(cell.value)

    rows = list(sheet.get_rows())
    if empty := sum(c.ctype == xlrd.XL_CELL_TEXT and not c.value for row in rows for c in row):
        logging.getLogger(__name__).warning(
            f"sheet {sheet.name!r}: {empty} formulas have an empty result, and are read as empty "
            "cells; if they were never calculated, recalculate the workbook and save it"
        )
    spans = [(top, bottom - 1, left, right - 1) for top, bottom, left, right in sheet.merged_cells]
    return with_merges([list(map(text, row)) for row in rows], spans)
