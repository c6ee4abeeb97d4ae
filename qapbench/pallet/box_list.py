"""A CSV file with a box on each row, and perhaps its pallet."""

import logging
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.delimited import Row, open_rows
from qapbench.files.numerals import complaint, plain
from qapbench.files.text import open_text, without_marks
from qapbench.pallet.box_header import SIDES, find_header, read_header
from qapbench.pallet.instance import OPTIONS, Instance
from qapbench.pallet.sizes import TIMES, size

SUFFIXES = (".csv", ".tsv", ".txt", ".gz")
_MOST_ROWS = 100_000
_ENOUGH_FOR_A_HEADER = 2**14
_TOTAL = re.compile(r"((grand )?totals?|sum):?", re.IGNORECASE)
_LOG = logging.getLogger(__name__)

Record = Mapping[str, str]


def is_box_list(path: Path) -> bool:
    try:
        return _header(path) is not None
    except InputError:
        return False


def read_box_list(path: Path, pallet: str | None, options: Record) -> list[Instance]:
    """An instance for each row. `pallet` and `options` serve where a row has none of its own."""
    if (header := _header(path)) is None:
        raise InputError(f"{path}: no header names the columns length and width, or box")
    above, separator = header
    with open_rows(path, separator) as (rows, decimal):
        records = dict(_records(path, (row for row in rows if row[0] > above)))
    _drop_totals_row(path, records)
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


def _drop_totals_row(path: Path, records: dict[int, Record]) -> None:
    last = max(records, default=0)
    if records and _TOTAL.fullmatch(records[last].get("name", "")):
        _LOG.warning(f"{path}, row {last}: left out, as a row of totals")
        del records[last]


def _header(path: Path) -> tuple[int, str] | None:
    with open_text(path) as stream:
        return find_header(without_marks(stream.read(_ENOUGH_FOR_A_HEADER)).split("\n"))


def _records(path: Path, rows: Iterator[Row]) -> Iterator[tuple[int, Record]]:
    """For each row below the header, its number, and its cells that are not empty by column."""
    first, headings = next(rows, (0, []))
    columns = read_header(path, headings)
    for row, given in rows:
        cells = [cell.strip() for cell in given]
        if row - first > _MOST_ROWS:
            raise InputError(f"{path}: a list of boxes may have at most {_MOST_ROWS:,} rows")
        if any(cells[len(headings) :]):
            raise InputError(f"{path}, row {row}: it has more cells than the header")
        if any(cells) and len(cells) <= max(columns.values(), default=0):
            raise InputError(f"{path}, row {row}: it has fewer cells than the header")
        if any(cells):
            yield row, {key: cells[at] for key, at in columns.items() if cells[at]}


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
