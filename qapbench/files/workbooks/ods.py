"""OpenDocument's .ods. Its XML is read here, as calamine shows neither errors nor merges."""

from functools import partial
from xml.etree import ElementTree
from zipfile import ZipFile

from qapbench.files.numerals import UNCALCULATED
from qapbench.files.workbooks.cells import (
    Grid,
    Span,
    Worksheet,
    cell_text,
    check_extent,
    with_merges,
)

_OFFICE, _STYLE, _TABLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table")
)


def worksheets(archive: ZipFile) -> list[Worksheet]:
    document = ElementTree.fromstring(archive.read("content.xml"))
    hidden = {
        style.get(f"{_STYLE}name")
        for style in document.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    return [
        Worksheet(
            t.get(f"{_TABLE}name", ""), t.get(f"{_TABLE}style-name") in hidden, partial(_grid, t)
        )
        for t in document.iterfind(".//{*}spreadsheet/{*}table")
    ]


def _grid(table: ElementTree.Element) -> Grid:
    """Empty rows and cells are often repeated to the edge of the sheet, and are not kept."""
    grid: Grid = []
    spans: list[Span] = []
    top = 0
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[str] = []
        left, height = 0, _count(row, "rows-repeated")
        for cell in row:
            width, text = _count(cell, "columns-repeated"), _text(cell)
            if text and cell.tag == f"{_TABLE}table-cell":
                check_extent(top + height, left + width)
                cells += [""] * (left - len(cells)) + [text] * width
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                spans += [(top, top + down - 1, left, left + across - 1)] * (down * across > 1)
            left += width
        if cells:
            grid += [[] for _ in range(top - len(grid))] + [cells.copy() for _ in range(height)]
        top += height
    return with_merges(grid, spans)


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _text(cell: ElementTree.Element) -> str:
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    for space in cell.iterfind("{*}p//{*}s"):
        space.text = " "
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    if shown.startswith(("#", "Err:")) and shown.strip("#"):
        return shown
    if kind in ("float", "percentage", "currency") and value is not None:
        return cell_text(float(value))
    if cell.get(f"{_TABLE}formula") and kind != "string" and cell.find("{*}p") is None:
        return UNCALCULATED
    return shown or cell.get(f"{_OFFICE}string-value") or cell.get(f"{_OFFICE}date-value", "")
