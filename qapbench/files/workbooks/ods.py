"""OpenDocument's .ods. Its XML is read here, as calamine shows neither errors nor merges."""

import re
from datetime import timedelta
from functools import partial
from xml.etree import ElementTree
from zipfile import ZipFile

from qapbench.core.errors import InputError
from qapbench.files.numerals import UNCALCULATED
from qapbench.files.workbooks.cells import (
    WIDEST,
    Cells,
    Rows,
    Span,
    Worksheet,
    as_shown,
    cell_text,
    check_width,
    finished,
)

_OFFICE, _STYLE, _TABLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table")
)
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_AROUND_A_NUMBER = re.compile(r"(\D*)\d[\d\s.,'\u2019]*(\D*)")


def worksheets(archive: ZipFile) -> list[Worksheet]:
    document = ElementTree.fromstring(archive.read("content.xml"))

    def styles(attribute: str, value: str) -> set[str | None]:
        every = document.iter(f"{_STYLE}style")
        return {s.get(f"{_STYLE}name") for s in every if value in (p.get(attribute) for p in s)}

    hidden = styles(f"{_TABLE}display", "false")
    striking = styles(f"{_STYLE}text-line-through-style", "solid")
    return [
        Worksheet(
            table.get(f"{_TABLE}name", ""),
            table.get(f"{_TABLE}style-name") in hidden,
            partial(_cells, table, striking),
        )
        for table in document.iterfind(".//{*}spreadsheet/{*}table")
    ]


def _cells(table: ElementTree.Element, striking: set[str | None]) -> Cells:
    """Empty rows and cells are often repeated to the edge of the sheet, and are not kept."""
    rows: Rows = {}
    spans: list[Span] = []
    struck: list[tuple[int, int]] = []
    hidden_rows: dict[int, bool] = {}
    grouped = set(table.iterfind(".//{*}table-row-group//{*}table-row"))
    top, count = 1, 0
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[str] = []
        left, height = 0, _count(row, "rows-repeated")
        for cell in row:
            width, text = _count(cell, "columns-repeated"), _text(cell)
            if text and cell.tag == f"{_TABLE}table-cell":
                check_width(top, left + width)
                cells += [""] * (left - len(cells)) + [text] * width
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                spans += [(top, top + down - 1, left, left + across - 1)] * (down * across > 1)
                struck += [(top, left)] * (cell.get(f"{_TABLE}style-name") in striking)
            left += width
        if (count := count + height * len(cells)) > WIDEST**2:
            raise InputError(
                f"by row {top + height - 1}, it has over the limit of 25 million cells"
            )
        if cells:
            rows |= dict.fromkeys(range(top, top + height), cells)
            if _is_hidden(row):
                is_folded = row in grouped and row.get(f"{_TABLE}visibility") != "filter"
                hidden_rows |= dict.fromkeys(range(top, top + height), is_folded)
        top += height
    columns: list[bool] = []
    for column in table.iter(f"{_TABLE}table-column"):
        columns += [_is_hidden(column)] * min(_count(column, "columns-repeated"), WIDEST)
    hidden_columns = {at for at, hidden in enumerate(columns) if hidden}
    return finished(rows, hidden_rows, hidden_columns, spans, struck)


def _is_hidden(line: ElementTree.Element) -> bool:
    return line.get(f"{_TABLE}visibility", "visible") != "visible"


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _text(cell: ElementTree.Element) -> str:
    """A cell goes by its type, so that a date is no number, whatever it looks like."""
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    for space in cell.iterfind("{*}p//{*}s"):
        space.text = " "
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    if shown.startswith(("#", "Err:")) and shown.strip("#"):
        return shown
    if kind in ("float", "percentage", "currency") and value is not None:
        around = _AROUND_A_NUMBER.fullmatch(shown)
        unit = "".join(around.groups()).strip(" \xa0\u202f%.,-()\N{MINUS SIGN}") if around else ""
        return as_shown(
            cell_text(float(value)), len(shown) * shown.isdecimal() * (shown < "1"), unit
        )
    if time := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        return cell_text(timedelta(0, float(time[3]), minutes=int(time[2]), hours=int(time[1])))
    if cell.get(f"{_TABLE}formula") and kind != "string" and cell.find("{*}p") is None:
        return UNCALCULATED
    return cell.get(f"{_OFFICE}date-value") or shown or cell.get(f"{_OFFICE}string-value", "")
