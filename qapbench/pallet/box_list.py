"""A table with a box on each row, and perhaps its pallet."""

import logging
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.numerals import STORED, complaint, plain, read_cell
from qapbench.files.tables import Table, label, open_tables
from qapbench.files.text import open_text, without_marks
from qapbench.files.workbooks import is_workbook
from qapbench.pallet.box_header import TOP_LINES, find_header, read_header
from qapbench.pallet.instance import OPTIONS, Instance
from qapbench.pallet.sizes import SIDES, TIMES, Size, flag, inch_fraction, quantity, size

SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".xlsx", ".xls", ".ods")
_MOST_ROWS = 100_000
_ENOUGH_FOR_A_HEADER = 2**14
_SEPARATORS = "\t;|,"
_TOTAL = re.compile(r"((grand )?totals?|sum):?", re.IGNORECASE)
_OF_A_PLANT = re.compile("flow|dist", re.IGNORECASE)
_LOG = logging.getLogger(__name__)

Record = Mapping[str, str]


def is_box_list(path: Path) -> bool:
    with suppress(InputError, IndexError):
        if not is_workbook(path):
            return _separator(path) is not None
        with open_tables(path) as tables:
            first, *others = [table for table in tables if not table.hidden] or tables
            if any(_OF_A_PLANT.search(table.name) for table in (first, *others)):
                return False
            header = " ".join(dict(first.head).get(_header_row(first) or 0, ())).lower()
            # A plant's workbook may begin with its departments' lengths and widths.
            return bool(header) and (not others or "pallet" in header or "palet" in header)
    return False


def read_box_list(path: Path, pallet: str | None, options: Record) -> list[Instance]:
    """An instance for each row. `pallet` and `options` serve where a row has none of its own."""
    with _open(path) as table:
        records, origin = dict(_records(table, "max_weight" in options)), table.origin
    for record in records.values():
        table.decimal.observe([text for key, text in record.items() if key != "name"])
    _drop_totals_row(origin, records, table.decimal.mark)
    defaults = {**options, "pallet": pallet} if pallet else options
    instances: dict[str, Instance] = {}
    overridden: dict[str, list[int]] = {}
    for row, record in records.items():
        try:
            instance = _instance(record, defaults, table.decimal.mark)
        except InputError as error:
            raise InputError(f"{origin}, row {row}: {error}") from None
        for key in _conflicts(instance, defaults):
            overridden.setdefault(key, []).append(row)
        name = label(record.get("name", instance.spec))
        name = f"{name} (row {row})" if name in instances else name
        instances[name] = instance.named(name)
    if not instances:
        raise InputError(f"{origin}: there are no boxes below the header")
    for key, (first, *others) in overridden.items():
        rows = f"row {first}" + (f" and {len(others)} more" if others else "")
        _LOG.warning(f"{origin}, {rows}: the row's own {key} overrides {key}={defaults[key]}")
    return list(instances.values())


@contextmanager
def _open(path: Path) -> Iterator[Table]:
    """The first table with a header. A warning names a workbook's other sheets."""
    separator = None if is_workbook(path) else _separator(path)
    with open_tables(path, separator) as tables:
        table = next((table for table in tables if not table.hidden and _header_row(table)), None)
        if table is None:
            raise InputError(f"{path}: no header names the columns length and width, or box")
        if others := [repr(other.name) for other in tables if other is not table]:
            _LOG.warning(f"{path}: sheets not used: {', '.join(others)}")
        yield table


def _separator(path: Path) -> str | None:
    """The header's separator, or None if there is no header. Decimal commas obscure a row's."""
    with open_text(path) as stream:
        lines = without_marks(stream.read(_ENOUGH_FOR_A_HEADER)).split("\n")[: 2 * TOP_LINES]
    separators = [max(_SEPARATORS, key=line.count) for line in lines]
    at = find_header(list(map(str.split, lines, separators)))
    return None if at is None else separators[at]


def _header_row(table: Table) -> int | None:
    at = find_header([cells for _, cells in table.head])
    return None if at is None else table.head[at][0]


def _records(table: Table, has_weight_limit: bool) -> Iterator[tuple[int, Record]]:
    """For each row below the header, its number, and its cells that are not empty by column."""
    first = _header_row(table) or 0
    headings = dict(table.head)[first]
    columns = read_header(table.origin, headings, has_weight_limit)
    for row, given in table.rows():
        cells = [cell.strip() for cell in given]
        if row <= first or not any(cells):
            continue
        if row - first > _MOST_ROWS:
            raise InputError(
                f"{table.origin}: a list of boxes may have at most {_MOST_ROWS:,} rows"
            )
        if any(cells[len(headings) :]):
            raise table.error("it has more cells than the header", row)
        if table.delimited and len(cells) <= max(columns.values(), default=0):
            raise table.error("it has fewer cells than the header", row)
        yield row, {key: cells[at] for key, at in columns.items() if cells[at : at + 1] > [""]}


def _drop_totals_row(origin: str, records: dict[int, Record], mark: str | None) -> None:
    """Drops the last row if it is called a total, or holds the sums of three boxes or more."""
    *others, last = [*records.values()] or [{}]

    def is_sum(key: str) -> bool:
        above = sum(read_cell(record.get(key, "0"), mark) for record in others)
        return math.isfinite(above) and math.isclose(
            read_cell(last[key], mark), above, rel_tol=1e-4
        )

    keys = [key for key in last if key.startswith("box_")]
    has_sums = keys and len(others) > (2 if "box_length" in last else 1) and all(map(is_sum, keys))
    if has_sums or _TOTAL.fullmatch(last.get("name", "")):
        _LOG.warning(f"{origin}, row {max(records)}: left out, as a row of totals")
        del records[max(records)]


def _instance(record: Record, defaults: Record, mark: str | None) -> Instance:
    def number(text: str, what: str) -> str:
        bare = text.removesuffix('"').removesuffix("″").strip()
        if (exact := plain(bare, mark) or inch_fraction(bare)) is None:
            raise InputError(f"{what}: {complaint(text) if text else 'the cell is empty'}")
        return f"{float(exact):.15g}" if text.startswith(STORED) else exact

    def sides(part: str) -> Size | None:
        keys = [f"{part}_{side}" for side in SIDES]
        if part in record:
            return size([number(text, part) for text in TIMES.split(record[part])], part)
        if not any(key in record for key in keys):
            return None
        if part == "pallet" and usual and not any(key in record for key in keys[:2]):
            return size([*usual[:2], number(record[keys[2]], keys[2])], part)
        given = keys[: 3 if keys[2] in record else 2]
        return size([number(record.get(key, ""), key) for key in given], part)

    usual = size(defaults["pallet"], "pallet") if "pallet" in defaults else ()
    pallet, box = sides("pallet") or usual, sides("box")
    if box is None:
        raise InputError("no box is given")
    if not pallet:
        raise InputError("no pallet is given; add pallet columns, or write 1200x800:FILE")
    if len(box) == 3:
        pallet += usual[len(pallet) :]  # A row's pallet keeps the entry's height.
    options = {key: defaults[key] for key in OPTIONS if key in defaults}
    for key in record.keys() & OPTIONS:
        options[key] = label(record[key]) if key == "upright" else number(record[key], key)
    # On a pallet without a height, a list's boxes make one upright layer.
    return Instance.checked(pallet, box[: len(pallet)], **options)


def _conflicts(instance: Instance, defaults: Record) -> Iterator[str]:
    """The keys that the entry of `instances` sets, but for which this row has another value."""
    for key, given in defaults.items():
        if key == "pallet":
            is_kept = instance.pallet[: len(usual := size(given, key))] == usual
        elif key == "upright":
            is_kept = instance.upright == flag(given, key) or not instance.has_heights
        else:
            is_kept = getattr(instance, key) == quantity(given, key, may_be_zero=True)
        if not is_kept:
            yield key
