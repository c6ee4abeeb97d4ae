"""A CSV file with a box on each row, and perhaps its pallet."""

import csv
import logging
from collections.abc import Iterator, Mapping
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.numerals import DecimalMark, complaint, plain
from qapbench.files.text import open_text, without_marks
from qapbench.pallet.box_header import SIDES, find_header, read_header
from qapbench.pallet.instance import OPTIONS, Instance
from qapbench.pallet.sizes import TIMES, size

SUFFIXES = (".csv", ".tsv", ".txt", ".gz")
_MOST_CHARACTERS = 10**7
_ENOUGH_FOR_A_HEADER = 2**14

Record = Mapping[str, str]


def is_box_list(path: Path) -> bool:
    try:
        with open_text(path) as stream:
            top = without_marks(stream.read(_ENOUGH_FOR_A_HEADER))
    except InputError:
        return False
    return find_header(top.split("\n")) is not None


def read_box_list(path: Path, pallet: str | None, options: Record) -> list[Instance]:
    """An instance for each row. `pallet` and `options` serve where a row has none of its own."""
    lines = _lines(path)
    if (header := find_header(lines)) is None:
        raise InputError(f"{path}: no header names the columns length and width, or box")
    start, separator = header
    records = dict(_records(path, lines, start, separator))
    decimal = DecimalMark("." if separator == "," else None)
    for record in records.values():
        decimal.observe([text for key, text in record.items() if key != "name"])
    defaults = {**options, "pallet": pallet} if pallet else options
    instances: dict[str, Instance] = {}
    for row, record in records.items():
        try:
            instance = _instance(record, defaults, decimal.mark)
        except InputError as error:
            raise InputError(f"{path}, row {row}: {error}") from None
        name = " ".join(record.get("name", instance.spec).split())
        name = f"{name} (row {row})" if name in instances else name
        instances[name] = instance.named(name)
    if not instances:
        raise InputError(f"{path}: there are no boxes below the header")
    return list(instances.values())


def _lines(path: Path) -> list[str]:
    with open_text(path) as stream:
        text = without_marks(stream.read(_MOST_CHARACTERS + 1))
        if not stream.encoding.startswith("utf"):
            logging.getLogger(__name__).warning(f"{path} is not UTF-8; read as {stream.encoding}")
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"{path}: a list of boxes may have at most 10 million characters")
    return [f"{line}\n" for line in text.split("\n")]


def _records(
    path: Path, lines: list[str], start: int, separator: str
) -> Iterator[tuple[int, Record]]:
    """Each row's number, and its cells that are not empty, by column.

    The header gives the separator. A guess from the numbers would fail on cells such as `26 x 15`.
    """
    reader = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True)
    row = start + 1
    try:
        headings = next(reader)
        columns = read_header(path, headings)
        for row, given in enumerate(reader, start + 2):
            cells = [cell.strip() for cell in given]
            if any(cells[len(headings) :]):
                raise InputError(f"{path}, row {row}: it has more cells than the header")
            if any(cells) and len(cells) <= max(columns.values(), default=0):
                raise InputError(f"{path}, row {row}: it has fewer cells than the header")
            if any(cells):
                yield row, {key: cells[at] for key, at in columns.items() if cells[at]}
    except csv.Error as error:
        raise InputError(f"{path}, row {row + 1}: a quote is not closed ({error})") from None


def _instance(record: Record, defaults: Record, mark: str | None) -> Instance:
    def number(text: str, what: str) -> str:
        if (exact := plain(text, mark)) is None:
            raise InputError(f"{what}: {complaint(text) if text else 'the cell is empty'}")
        return exact

    def sides(part: str) -> list[str] | str | None:
        if part in record:
            return [number(text, part) for text in TIMES.split(record[part])]
        keys = [f"{part}_{side}" for side in SIDES]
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
