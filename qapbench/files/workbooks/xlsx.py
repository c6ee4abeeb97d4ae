"""Excel's .xlsx, read by calamine.

It gives an error, or a formula without a result, as an empty cell. That would be read as a zero,
so such cells are looked up in the sheet's XML.
"""

import io
import re
from collections.abc import Iterator
from functools import partial, reduce
from xml.etree import ElementTree
from zipfile import ZipFile

from qapbench.core.errors import InputError
from qapbench.files.numerals import UNCALCULATED
from qapbench.files.workbooks.cells import Grid, Worksheet, cell_text, check_extent, with_merges

_CELL = rb"<(?:\w+:)?c\b"
_FILLED = re.compile(_CELL + rb'[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')
_FAR = re.compile(rb'r="(?:[A-Z]{3,}\d+|[A-Z]+\d{5,})"')
_FORMULA_OR_ERROR = re.compile(
    _CELL
    + rb'(?:(?=[^>]*\bt="e")|(?=[^>]*(?<!/)>\s*<(?:\w+:)?f\b))([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>',
    re.DOTALL,
)
_RESULT = re.compile(rb"<(?:\w+:)?v>([^<]*)")


def worksheets(archive: ZipFile, content: bytes) -> list[Worksheet]:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}"))
        for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    parts = {link.get("Id"): link for link in links if link.get("Type", "").endswith("/worksheet")}
    stale = any(flag.get("fullCalcOnLoad") in ("1", "true") for flag in book.findall("{*}calcPr"))
    found = []
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if link in parts:
            name, target = sheet.attrib["name"], parts[link].attrib["Target"]
            member = target[1:] if target.startswith("/") else f"xl/{target}"
            read = partial(_grid, archive, content, name, member, stale)
            found.append(Worksheet(name, sheet.get("state", "visible") != "visible", read))
    return found


def _grid(archive: ZipFile, content: bytes, name: str, member: str, stale: bool) -> Grid:
    from python_calamine import CalamineWorkbook

    xml = archive.read(member)
    if _FAR.search(xml):
        rows = columns = 0
        for cell in _FILLED.finditer(xml):
            rows, columns = max(rows, int(cell[2])), max(columns, _column(cell[1]))
            check_extent(rows, columns)
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(name)
    grid = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for row, column, text in _without_a_value(xml, stale):
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    merged = sheet.merged_cell_ranges or []
    return with_merges(grid, [(a[0], b[0], a[1], b[1]) for a, b in merged])


def _without_a_value(xml: bytes, stale: bool) -> Iterator[tuple[int, int, str]]:
    """Some writers store 0 for every formula, and ask for the workbook to be calculated."""
    cells = [
        (attributes, found[1].decode() if (found := _RESULT.search(body)) else "")
        for attributes, body in _FORMULA_OR_ERROR.findall(xml)
    ]
    stale = stale and all(result in ("", "0", "0.0") for _, result in cells)
    for attributes, result in cells:
        is_text, is_error = b't="str"' in attributes, b't="e"' in attributes
        if is_error or (not is_text and (stale or not result)):
            if not (place := re.search(rb'\br="([A-Z]+)(\d+)"', attributes)):
                raise InputError("a formula has no result; recalculate the workbook, and save it")
            text = result if is_error and result else UNCALCULATED
            yield int(place[2]) - 1, _column(place[1]) - 1, text


def _column(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)
