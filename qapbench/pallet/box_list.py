"""A CSV file with a box on each row, and perhaps its pallet."""

import logging
import re
from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.delimited import open_rows
from qapbench.files.numerals import complaint, plain
from qapbench.files.text import open_text, without_marks
from qapbench.pallet.instance import OPTIONS, Instance
from qapbench.pallet.sizes import TIMES, size

SUFFIXES = (".csv", ".tsv", ".txt", ".gz")
_MOST_ROWS = 100_000
_TOP_ROWS = 20
_SIDES = ("length", "width", "height")
_COLUMNS = {
    **{f"{part}_{side}": f"{part}_{side}" for part in ("box", "pallet") for side in _SIDES},
    **{side: f"box_{side}" for side in (*_SIDES, "weight")},
    **{column: column for column in ("box", "pallet", *OPTIONS)},
    **dict.fromkeys(("name", "instance", "product", "item", "sku", "id", "label", "code"), "name"),
    "l": "box_length",
    "w": "box_width",
    "h": "box_height",
}
_A_SIZE = re.compile(r"[\d.]+(_?[x×*]_?[\d.]+)+")
_UNIT = re.compile(r"[\s_(\[]+(mm|cm|m|in|ft|kg|g|lb)s?[)\]]?$")


def is_box_list(path: Path) -> bool:
    """Whether it names a pallet's or a box's sides in a header, and is no labelled matrix."""
    try:
        with open_text(path) as stream:
            lines = without_marks(stream.read(2**14)).splitlines()[:_TOP_ROWS]
    except InputError:
        return False
    rows = [[_heading(cell)[0] for cell in re.split(r"[\t;|,]", line)] for line in lines]
    for at, row in enumerate(rows):
        if {"box_length", "box_width"} <= set(row):
            return all(below[0] != "box_length" for below in rows[at + 1 :])
        if "box" in row:
            return any(_A_SIZE.fullmatch(cell) for below in rows[at + 1 : at + 3] for cell in below)
    return False


def read_box_list(path: Path, pallet: str | None, options: Mapping[str, str]) -> list[Instance]:
    """An instance for each row. `pallet` and `options` serve where a row has none of its own."""
    with open_rows(path) as (stream, decimal):
        rows = [row for row in islice(stream, _MOST_ROWS + 1) if "".join(row[1]).strip()]
    if len(rows) > _MOST_ROWS:
        raise InputError(f"{path}: more than the limit of {_MOST_ROWS:,} rows")
    columns, start = _find_header(path, [cells for _, cells in rows[:_TOP_ROWS]])
    records = [
        (
            number,
            {
                key: text
                for key, at in columns.items()
                if (text := "".join(cells[at : at + 1]).strip())
            },
        )
        for number, cells in rows[start:]
    ]
    for _, record in records:
        decimal.observe([text for key, text in record.items() if key != "name"])
    defaults = {**options, "pallet": pallet} if pallet else dict(options)
    instances: dict[str, Instance] = {}
    for number, record in records:
        try:
            instance = _instance(record, defaults, decimal.mark)
        except InputError as error:
            raise InputError(f"{path}, row {number}: {error}") from None
        name = " ".join(record.get("name", instance.spec).split())
        name = f"{name} (row {number})" if name in instances else name
        instances[name] = instance.named(name)
    if not instances:
        raise InputError(f"{path}: there are no boxes below the header")
    return list(instances.values())


def _heading(cell: str) -> tuple[str, str]:
    """The column that a header cell names, or else the cell's own words; and its unit."""
    text = cell.strip(" \"'").casefold()
    unit = _UNIT.search(text)
    words = re.sub(r"[\s_-]+", "_", (text[: unit.start()] if unit else text).strip())
    return _COLUMNS.get(words, words), unit[1] if unit else ""


def _is_header(names: Collection[str]) -> bool:
    return {"box_length", "box_width"} <= set(names) or "box" in names


def _find_header(path: Path, top: Sequence[Sequence[str]]) -> tuple[dict[str, int], int]:
    """The position of each known column, and of the first row below the header."""
    for at, cells in enumerate(top):
        headings = [_heading(cell) for cell in cells]
        names = [name for name, _ in headings]
        if not _is_header(names):
            continue
        if "box_length" in names:  # then a column `box` can only say which box it is
            names = ["name" if name == "box" else name for name in names]
        columns = {name: names.index(name) for name in names if name in _COLUMNS.values()}
        if twice := [name for name in columns if name != "name" and names.count(name) > 1]:
            raise InputError(f"{path}: two columns give {twice[0]}; write box_ or pallet_ first")
        for weights in (False, True):
            units = {headings[i][1] for key, i in columns.items() if ("weight" in key) == weights}
            if len(units := units - {""}) > 1:
                raise InputError(f"{path}: the header mixes {' and '.join(sorted(units))}; use one")
        if unused := [
            cells[i].strip() for i, name in enumerate(names) if name and name not in columns
        ]:
            logging.getLogger(__name__).warning(f"{path}: columns not used: {', '.join(unused)}")
        return columns, at + 1
    raise InputError(f"{path}: no header names the columns length and width, or box")


def _instance(record: Mapping[str, str], defaults: Mapping[str, str], mark: str | None) -> Instance:
    def number(text: str, what: str) -> str:
        if (exact := plain(text, mark)) is None:
            raise InputError(f"{what}: {complaint(text) if text else 'the cell is empty'}")
        return exact

    def sides(part: str) -> list[str] | str | None:
        if part in record:
            return [number(text, part) for text in TIMES.split(record[part])]
        keys = [f"{part}_{side}" for side in _SIDES]
        if not any(key in record for key in keys):
            return defaults.get(part)
        return [number(record.get(key, ""), key) for key in keys[: 3 if keys[2] in record else 2]]

    pallet, box = sides("pallet"), sides("box")
    if box is None:
        raise InputError("no box is given")
    if pallet is None:
        raise InputError("no pallet is given; add pallet columns, or write 1200x800:FILE")
    surface = size(pallet, "pallet")
    options = {key: defaults[key] for key in OPTIONS if key in defaults}
    options |= {key: number(record[key], key) for key in OPTIONS if key in record}
    # On a pallet without a height, a list's boxes make one upright layer.
    return Instance.checked(surface, size(box, "box")[: len(surface)], **options)
