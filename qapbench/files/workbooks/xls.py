"""Excel's old .xls, read by xlrd, which unlike calamine tells an error from an empty cell."""

import io
import re
from datetime import timedelta
from functools import partial
from typing import Any

from qapbench.files.workbooks.cells import Cells, Worksheet, as_shown, cell_text, finished, look_of


def worksheets(content: bytes) -> list[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [Worksheet(s.name, bool(s.visibility), partial(_cells, s)) for s in book.sheets()]


def _cells(sheet: Any) -> Cells:
    import xlrd

    codes = {key: each.format_str or "" for key, each in sheet.book.format_map.items()}
    formats = [codes.get(style.format_key, "") for style in sheet.book.xf_list]

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype != xlrd.XL_CELL_DATE:
            return as_shown(cell_text(cell.value), *look_of(formats[cell.xf_index]))
        if re.search("[dy]", formats[cell.xf_index], re.IGNORECASE):
            return str(xlrd.xldate_as_datetime(cell.value, sheet.book.datemode).date())
        return cell_text(timedelta(cell.value))

    rows = {at + 1: sheet.row(at) for at in range(sheet.nrows) if sheet.row_len(at)}
    every = [(number, at, cell) for number, row in rows.items() for at, cell in enumerate(row)]
    struck = [sheet.book.font_list[style.font_index].struck_out for style in sheet.book.xf_list]
    cells = finished(
        {number: list(map(text, row)) for number, row in rows.items()},
        {at + 1: bool(row.outline_level) for at, row in sheet.rowinfo_map.items() if row.hidden},
        {at for at, column in sheet.colinfo_map.items() if column.hidden},
        [(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells],
        [(number, at) for number, at, cell in every if struck[cell.xf_index]],
    )
    empty = sum(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for *_, cell in every)
    remark = (
        f"{empty} formulas have an empty result, and are read as empty cells; if they were never "
        "calculated, recalculate the workbook and save it"
    )
    return cells._replace(remarks=[*cells.remarks, remark]) if empty else cells
