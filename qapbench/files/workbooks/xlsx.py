"""Excel's .xlsx, read by calamine.

It tells nothing of number formats or hidden rows, and gives an error, or a formula without a
result, as an empty cell. Those are looked up in the sheet's XML.
"""

import io
import re
from collections.abc import Collection, Iterator
from functools import partial
from xml.etree import ElementTree
from zipfile import ZipFile

from qapbench.core.errors import InputError
from qapbench.files.numerals import UNCALCULATED
from qapbench.files.workbooks.cells import (
    WIDEST,
    Cells,
    Worksheet,
    as_shown,
    cell_text,
    check_width,
    column_index,
    finished,
    look_of,
    put,
)

_CELL = rb"<(?:\w+:)?c\b"
_PLACE = re.compile(rb'\br="([A-Z]+)(\d+)"')
_FILLED = re.compile(_CELL + rb'[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')
_FAR = re.compile(rb'r="(?:[A-Z]{3,}\d+|[A-Z]+\d{5,})"')
_FORMULA_OR_ERROR = re.compile(
    _CELL
    + rb'(?:(?=[^>]*\bt="e")|(?=[^>]*(?<!/)>\s*<(?:\w+:)?f\b))([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>',
    re.DOTALL,
)
_RESULT = re.compile(rb"<(?:\w+:)?v\b[^>]*>([^<]*)")
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)\b([^>]*\bhidden="(?:1|true)"[^>]*)>')
_MOST_EMPTY = 6_000_000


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
            read = partial(_cells, archive, content, name, member, stale)
            found.append(Worksheet(name, sheet.get("state", "visible") != "visible", read))
    return found


def _cells(archive: ZipFile, content: bytes, name: str, member: str, stale: bool) -> Cells:
    from python_calamine import CalamineWorkbook

    _check_extent(xml := archive.read(member))
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(name)
    rows = {
        number: list(map(cell_text, row))
        for number, row in enumerate(sheet.to_python(skip_empty_area=False), start=1)
        if row.count("") < len(row)
    }
    looks, struck = _styles(archive)
    for style, number, at in _styled(xml, looks):
        if at < len(row := rows.get(number, [])):
            row[at] = as_shown(row[at], *looks[style])
    for place in _without_a_value(xml, stale):
        put(rows, *place)
    spans = [(a[0] + 1, b[0] + 1, a[1], b[1]) for a, b in sheet.merged_cell_ranges or []]
    return finished(rows, *_hidden(xml), spans, (cell[1:] for cell in _styled(xml, struck)))


def _check_extent(xml: bytes) -> None:
    """calamine holds a sheet as a full grid, so one stray cell far away would take gigabytes."""
    rows = columns = 0
    for count, cell in enumerate(_FILLED.finditer(xml) if _FAR.search(xml) else ()):
        rows, columns = max(rows, int(cell[2])), max(columns, column_index(cell[1].decode()) + 1)
        check_width(rows, columns)
        is_a_matrix = max(rows, columns) <= min(WIDEST, 2 * count)
        if rows * columns > _MOST_EMPTY + 20 * count and not is_a_matrix:
            raise InputError(
                f"the cell {(cell[1] + cell[2]).decode()} lies so far from the rest that there "
                "are too many cells between them; delete it, or move it nearer"
            )


def _styles(archive: ZipFile) -> tuple[dict[bytes, tuple[int, str]], list[bytes]]:
    """The look of each style that pads a code or shows a unit; and those that strike through."""
    if "xl/styles.xml" not in archive.namelist():
        return {}, []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {
        each.get("numFmtId"): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {
        str(index)
        for index, font in enumerate(styles.iterfind("{*}fonts/*"))
        if any(line.get("val", "1") in ("1", "true") for line in font.iterfind("{*}strike"))
    }
    every = {b"%d" % index: each for index, each in enumerate(styles.iterfind("{*}cellXfs/*"))}
    looks = {style: look_of(codes.get(each.get("numFmtId"), "")) for style, each in every.items()}
    return (
        {style: look for style, look in looks.items() if any(look)},
        [style for style, each in every.items() if each.get("fontId") in struck],
    )


def _styled(xml: bytes, styles: Collection[bytes]) -> Iterator[tuple[bytes, int, int]]:
    """The style, row and column of each cell that has one of these."""
    pattern = _CELL + rb'(?=[^>]*\bs="(%b)")[^>]*?' % b"|".join(styles) + _PLACE.pattern
    for cell in re.finditer(pattern, xml) if styles else ():
        yield cell[1], int(cell[3]), column_index(cell[2].decode())


def _hidden(xml: bytes) -> tuple[dict[int, bool], set[int]]:
    is_filtered = b"filterColumn" in xml or b'filterMode="1"' in xml
    rows: dict[int, bool] = {}
    columns: set[int] = set()
    for kind, text in _HIDDEN.findall(xml):
        values = {key: int(value) for key, value in re.findall(rb'(\w+)="(\d+)"', text)}
        if kind == b"col":
            columns.update(range(values[b"min"] - 1, min(values[b"max"], WIDEST)))
        else:
            rows[values.get(b"r", 0)] = bool(values.get(b"outlineLevel")) and not is_filtered
    return rows, columns


def _without_a_value(xml: bytes, stale: bool) -> Iterator[tuple[int, int, str]]:
    """Some writers store 0 for every formula, and ask for the workbook to be calculated."""
    cells = [
        (attributes, found[1].decode() if (found := _RESULT.search(body)) else None)
        for attributes, body in _FORMULA_OR_ERROR.findall(xml)
    ]
    stale = stale and all(result in (None, "", "0", "0.0") for _, result in cells)
    for attributes, result in cells:
        is_text, is_error = b't="str"' in attributes, b't="e"' in attributes
        if is_error or result is None or (not is_text and (stale or not result)):
            if not (place := _PLACE.search(attributes)):
                raise InputError("a formula has no result; recalculate the workbook, and save it")
            text = result if is_error and result else UNCALCULATED
            yield int(place[2]), column_index(place[1].decode()), text
