"""The header of a list of boxes: where it is, what separates its cells, and what they name."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.pallet.instance import OPTIONS

SIDES = ("length", "width", "height")
_TOP_LINES = 20
_SEPARATORS = "\t;|,"
_COLUMNS = {
    **{f"{part}_{side}": f"{part}_{side}" for part in ("box", "pallet") for side in SIDES},
    **{side: f"box_{side}" for side in (*SIDES, "weight")},
    **{side[0]: f"box_{side}" for side in SIDES},
    **{column: column for column in ("box", "pallet", *OPTIONS)},
    **dict.fromkeys(("name", "instance", "product", "item", "sku", "id", "label", "code"), "name"),
}
_A_SIZE = re.compile(r"\d\s*[x×*]\s*\d", re.IGNORECASE)
_UNIT = re.compile(r"[\s_(\[]+(mm|cm|m|in|ft|kg|g|lb)s?[)\]]?$")


def find_header(lines: Sequence[str]) -> tuple[int, str] | None:
    """The header's index and separator. A QAP's matrix has none, whatever its labels."""
    for at, line in enumerate(lines[:_TOP_LINES]):
        separator = max(_SEPARATORS, key=line.count)
        names = {_heading(cell)[0] for cell in line.split(separator)}
        below = lines[at + 1 : at + _TOP_LINES]
        if {"box_length", "box_width"} <= names:
            labels = {_heading(row.split(separator)[0])[0] for row in below}
            return None if {"box_length", "box_width"} <= labels else (at, separator)
        if "box" in names and _A_SIZE.search(" ".join(below)):
            return at, separator
    return None


def read_header(path: Path, cells: Sequence[str]) -> dict[str, int]:
    """The position of each column that is understood."""
    headings = [_heading(cell) for cell in cells]
    names = [name for name, _ in headings]
    if "box_length" in names:  # then a column `box` can only say which box it is
        names = ["name" if name == "box" else name for name in names]
    columns = {name: names.index(name) for name in names if name in _COLUMNS.values()}
    if twice := [name for name in columns if name != "name" and names.count(name) > 1]:
        raise InputError(f"{path}: two columns give {twice[0]}; write box_ or pallet_ first")
    for weights in (False, True):
        units = {headings[at][1] for key, at in columns.items() if ("weight" in key) == weights}
        if len(units := units - {""}) > 1:
            raise InputError(f"{path}: the header mixes {' and '.join(sorted(units))}; use one")
    if unused := [cells[at].strip() for at, name in enumerate(names) if name not in ("", *columns)]:
        logging.getLogger(__name__).warning(f"{path}: columns not used: {', '.join(unused)}")
    return columns


def _heading(cell: str) -> tuple[str, str]:
    """The column that a cell names, or else the cell's own words; and its unit."""
    text = cell.strip().strip("\"'#").casefold()
    unit = _UNIT.search(text)
    words = re.sub(r"[\s_-]+", "_", (text[: unit.start()] if unit else text).strip())
    return _COLUMNS.get(words, words), unit[1] if unit else ""
