"""Numbers as people write them: with decimal commas, and marks between the thousands."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity|∞)", re.IGNORECASE)
EMPTY, TEXT = math.nan, math.inf
"""What `read_cell` gives where there is no number."""
STORED = "\0"
"""Starts a cell that a workbook stores as a number. Its decimal mark is always a point.

If its format shows a unit, the unit follows after a second such mark.
"""
UNCALCULATED = "=?"
"""Stands for a formula whose result a workbook does not store."""
MERGED = "=merged"
"""Stands in a cell that a merged number covers."""
MISSING = {"NA", "NULL"}
"""What R and databases write for an empty cell."""

_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_WITH_DECIMAL_MARK = {
    decimal: re.compile(
        rf"[+-]?(?:[1-9][0-9]{{0,2}}([{group} '])[0-9]{{3}}(?:\1[0-9]{{3}})*|[0-9]*)"
        rf"(?:[{decimal}][0-9]+)?(?<=[0-9])(?:[eE][+-]?[0-9]+)?"
    )
    for decimal, group in (".,", ",.")
}
_PLAIN_ROW = re.compile(r"[0-9.eE+;-]*")
_DASHES = ("", "-", "\N{EN DASH}", "\N{EM DASH}")
_PLAIN_SIGNS = {
    ord("\N{MINUS SIGN}"): "-",
    ord("\N{RIGHT SINGLE QUOTATION MARK}"): "'",
    ord("\N{FULLWIDTH FULL STOP}"): ".",
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f"), " "),
}
_LARGEST_EXACT = 2**53


class DecimalMark:
    """Finds a table's decimal mark from its cells. Both 12,5 and 1.234.567 show it is a comma."""

    def __init__(self, presumed: str | None = None) -> None:
        self._presumed = presumed
        self._proved: set[str] = set()

    def observe(self, cells: Sequence[str]) -> None:
        row = "".join(cells)
        if all(mark not in row or mark in self._proved for mark in ".,"):
            return
        for cell in cells:
            if "," in cell or "." in cell:
                marks = _decimal_marks(_in_ascii(cell.strip()))
                if len(marks) == 1:
                    self._proved.update(marks)
                elif marks and "," in cell:
                    self._presumed = None

    @property
    def is_unproved(self) -> bool:
        return not self._proved

    @property
    def mark(self) -> str | None:
        if len(self._proved) > 1:
            return None
        return next(iter(self._proved), self._presumed)


def plain(cell: str, decimal: str | None) -> str | None:
    """A cell's number as Python writes it, or None. 1,234 and 1.234 need the decimal mark."""
    if cell.startswith(STORED):
        return plain(cell[1:].partition(STORED)[0], ".")
    cell = _in_ascii(cell)
    if PLAIN.fullmatch(cell) and (decimal == "." or not _TWO_WAYS.fullmatch(cell)):
        return cell
    mark = decimal if _TWO_WAYS.fullmatch(cell) else next(iter(_decimal_marks(cell)), None)
    return mark and re.sub(rf"[^0-9eE+\-{mark}]", "", cell).replace(mark, ".")


def read_cell(cell: str, decimal: str | None) -> float:
    """A cell's number, or EMPTY, or TEXT. An integer that a float would round counts as text."""
    if cell in _DASHES:
        return EMPTY
    if not (text := plain(cell, decimal)):
        return TEXT
    value = float(text)
    inexact = abs(value) >= _LARGEST_EXACT and text.lstrip("+-").isdigit()
    return TEXT if inexact or math.isinf(value) else value


@lru_cache(maxsize=2**14)
def is_numeral(cell: str) -> bool:
    """Whether it is a number with either decimal mark."""
    return math.isfinite(read_cell(cell, "."))


def read_cells(cells: Sequence[str], decimal: str | None) -> list[float]:
    """`read_cell` for a whole row, and far quicker if it holds only plain numbers."""
    row = ";".join(cells)
    if row.count(STORED) == len(cells) - cells.count("") and STORED in row:
        row, decimal_point = row.replace(STORED, ""), True
    elif decimal == "," and "." not in row and not re.search(",(?![0-9])", row):
        row, decimal_point = row.replace(",", "."), True
    else:
        decimal_point = decimal == "." or "." not in row
    if decimal_point and _PLAIN_ROW.fullmatch(row) and row.count(";") == len(cells) - 1:
        with suppress(ValueError):
            values = [float(cell) if cell else EMPTY for cell in row.split(";")]
            if not (np.abs(values) >= _LARGEST_EXACT).any():
                return values
    return [read_cell(cell, decimal) for cell in cells]


def complaint(text: str) -> str:
    """Why a word or a cell cannot be used as a number."""
    if text == UNCALCULATED:
        return "the formula has no stored result; open the workbook, recalculate it, and save it"
    if text == MERGED:
        return "a number is merged over this cell; unmerge it, and give each cell its own"
    text = text.removeprefix(STORED).replace(STORED, " ")
    shown = repr(text if len(text) <= 40 else f"{text[:37]}...")
    if NOT_FINITE.fullmatch(text):
        return f"{shown} is not a finite number; NaN and infinity are not allowed"
    if _TWO_WAYS.fullmatch(text):
        whole, decimal = re.sub("[.,]", "", text), f"{text}0"
        return f"{shown} is ambiguous, as it could be read two ways; write {whole} or {decimal}"
    if PLAIN.fullmatch(text):
        return f"{shown} is too large to be held exactly, and costs could overflow 64 bits"
    return f"{shown} is not a number"


def _decimal_marks(cell: str) -> list[str]:
    return [mark for mark, pattern in _WITH_DECIMAL_MARK.items() if pattern.fullmatch(cell)]


def _in_ascii(cell: str) -> str:
    if cell.isascii():
        return cell
    return "".join(str(unicodedata.decimal(sign, sign)) for sign in cell.translate(_PLAIN_SIGNS))
