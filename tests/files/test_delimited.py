import pytest

from qapbench.files.delimited import open_rows


@pytest.mark.parametrize(
    ("text", "given", "rows"),
    [
        ("Hall, north;1,5\n\n;\n", None, [(1, ["Hall, north", "1,5"]), (3, ["", ""])]),
        ('a; b, "1"\nc,2', None, [(1, ["a; b", "1"]), (2, ["c", "2"])]),
        ("Tea,120x80,26 x 15", ",", [(1, ["Tea", "120x80", "26 x 15"])]),
        ("sep=|\n1,2|3", ",", [(2, ["1,2", "3"])]),
    ],
)
def test_rows_and_their_numbers(tmp_path, text, given, rows):
    (tmp_path / "a.csv").write_text(text)
    with open_rows(tmp_path / "a.csv", given) as (found, *_):
        assert list(found) == rows
