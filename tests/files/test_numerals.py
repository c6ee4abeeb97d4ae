import numpy as np
import pytest

from qapbench.files.numerals import TEXT, DecimalMark, complaint, plain, read_cell, read_cells


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("12,5", "12.5"),
        ("0,125", "0.125"),
        ("1234.567", "1234.567"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1\xa0234,5", "1234.5"),
        ("1'234'567", "1234567"),
        ("1.234.567", "1234567"),
        ("\N{MINUS SIGN}1,5E+3", "-1.5E+3"),
        ("\N{FULLWIDTH DIGIT ONE}\N{FULLWIDTH DIGIT TWO}", "12"),
    ],
)
def test_numbers_with_one_reading(cell, number):
    assert [plain(cell, mark) for mark in (None, ".", ",")] == [number] * 3


@pytest.mark.parametrize("cell", ["1_000", "12 m", "1,2,3", "1.2.3", "1 23", "nan", "e5", "10²"])
def test_what_is_no_number(cell):
    assert read_cell(cell, ".") == read_cell(cell, ",") == TEXT


def test_three_digits_after_a_mark_need_the_decimal_mark():
    assert [plain("1,234", mark) for mark in (None, ".", ",")] == [None, "1234", "1.234"]
    assert [plain("1.234", mark) for mark in (None, ".", ",")] == [None, "1.234", "1234"]
    assert "two ways; write 1234 or 1,2340" in complaint("1,234")


@pytest.mark.parametrize(
    ("presumed", "cells", "mark"),
    [
        (None, ["1.234", "2,5"], ","),
        (None, ["1,234", "1,234,567"], "."),
        (None, ["1.234"], None),
        (".", ["1.234", "Hall, north"], "."),
        (".", ["1,234"], None),
        (".", ["1.5", "2,5"], None),
    ],
)
def test_other_cells_prove_the_mark(presumed, cells, mark):
    decimal = DecimalMark(presumed)
    decimal.observe(cells)
    assert decimal.mark == mark


def test_a_row_reads_as_its_cells_do():
    rng = np.random.default_rng(0)
    pieces = ["1", "20", "345", "345", ".", ",", "-", "e", ";", "", "9" * 17]
    for _ in range(3000):
        cells = ["".join(rng.choice(pieces, rng.integers(4))) for _ in range(rng.integers(3))]
        for mark in (None, ".", ","):
            one_by_one = [read_cell(cell, mark) for cell in cells]
            assert str(read_cells(cells, mark)) == str(one_by_one), cells
