"""A table with a box on each row, and perhaps its pallet."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from qapbench.core.errors import InputError, listed
from qapbench.core.reading import Reading
from qapbench.files.blocks import refuse_if_turned
from qapbench.files.choices import Choices
from qapbench.files.contents import Contents
from qapbench.files.foreign import refuse_foreign
from qapbench.files.numerals import is_numeral, read_cell
from qapbench.files.records import Header, Records, headers, is_statistic, is_sum
from qapbench.files.tables import HEAD_ROWS, Table, read_sheets
from qapbench.files.text import open_text, without_marks
from qapbench.files.variables import holds_variables, sheets_in
from qapbench.files.words import is_summary_word, is_total_word, label
from qapbench.files.workbooks import is_workbook
from qapbench.pallet.box_header import is_header, read_header, speaks_of_pallets
from qapbench.pallet.box_row import Record, doubts, instance_of
from qapbench.pallet.box_units import bare_cells
from qapbench.pallet.instance import Instance

SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".xlsx", ".xls", ".ods")
_MOST_ROWS = 100_000
_ENOUGH_FOR_A_HEADER = 2**14
_SEPARATORS = "\t;|,"
_MOST_FAULTS_TOLD = 20
_OF_A_PLANT = re.compile("flow|dist", re.IGNORECASE)
_OF_A_PALLET = 4  # A height under this part of the pallet's width is that of its empty deck.


def is_box_list(path: Path) -> bool:
    with suppress(InputError, ValueError):
        if not is_workbook(path):
            return _separator(path) is not None
        sheets = read_sheets(path)
        first, *others = [sheet for sheet in sheets if not sheet.hidden] or sheets
        if any(_OF_A_PLANT.search(sheet.name) for sheet in (first, *others)):
            return False
        header = _header(first.table)
        # A plant's workbook may begin with its departments' lengths and widths.
        return bool(header and (not others or re.search("pall?et", str(header.headings), re.I)))
    return False


def read_box_list(
    path: Path, pallet: str | None, options: Record, choices: Choices
) -> list[Instance]:
    """An instance for each row. `pallet` and `options` serve where a row has none of its own."""
    is_text = not (is_workbook(path) or holds_variables(path))
    contents = Contents(sheets_in(path, _separator(path) if is_text else None), is_header)
    table, header = _choose(path, contents, choices.boxes)
    choices.check_headings(str(path), [header])
    records = Records(table, header, choices.where)
    if len(records.rows) > _MOST_ROWS:
        raise table.error(f"a list of boxes may have at most {_MOST_ROWS:,} rows")
    columns = read_header(table, header.headings, "max_weight" in options)
    instances = _instances(records, columns, {**options, "pallet": pallet} if pallet else options)
    names = [columns[key] for key in ("name", "upright") if key in columns]
    records.close(names, [at for at in columns.values() if at not in names])

    remarks, account = contents.close([table], "read.boxes")
    remarks += choices.unused("flow", "distance", "amount")
    summary = f"{path}: a list of boxes, {len(instances):,} in all, from {table.name!r}, with "
    summary += ", ".join(f"{header.name(at)!r} as {key}" for key, at in columns.items())
    summary += f", under {listed([*table.titles.values()], 20)}." if table.titles else "."
    (reading := Reading(summary, remarks, None, account)).log()
    return [replace(instance, reading=reading) for instance in instances]


def _choose(path: Path, contents: Contents, choice: str | None) -> tuple[Table, Header]:
    """The first list, unless the names of the sheets or the titles point to another."""
    sheets = sorted(
        contents.sheets, key=lambda s: (s.hidden, not s.separator and speaks_of_pallets(s.name))
    )
    groups = (
        map(contents.tables, sheets) if choice is None else [contents.chosen("read.boxes", choice)]
    )
    seen: list[Table] = []
    for tables in groups:
        seen += tables
        if lists := [(table, header) for table in tables if (header := _header(table))]:
            return min(lists, key=lambda each: any(map(speaks_of_pallets, each[0].titles.values())))
    refuse_foreign(path)
    for table in seen:
        refuse_if_turned(table, is_header)
    raise InputError(f"{path}: no header names the columns length and width, or box")


def _separator(path: Path) -> str | None:
    """The header's separator, or None if there is no header. Decimal commas obscure a row's."""
    with open_text(path) as stream:
        lines = without_marks(stream.read(_ENOUGH_FOR_A_HEADER)).split("\n")[:HEAD_ROWS]
    separators = [max(_SEPARATORS, key=line.count) for line in lines]
    rows = list(map(str.split, lines, separators))
    found = (
        at for at, cells in enumerate(rows[: HEAD_ROWS // 2]) if is_header(cells, rows[at + 1 :])
    )
    return next(map(separators.__getitem__, found), None)


def _header(table: Table) -> Header | None:
    return next((each for each, below in headers(table) if is_header(each.headings, below)), None)


def _instances(records: Records, columns: dict[str, int], defaults: Record) -> list[Instance]:
    """A row that cannot be a box is left out alone, unless every row is such."""
    table, (cells, scales) = records.table, bare_cells(records, columns, defaults)
    mark = table.decimal_mark(
        [c for key, c in row.items() if key != "name"] for row in cells.values()
    )
    _leave_rows_without_a_box(records, cells, mark)
    instances: dict[str, Instance] = {}
    faults: dict[int, str] = {}
    remarks: dict[str, list[int]] = {}
    for row in records.rows:
        try:
            _check_length(records, row, max(columns.values()))
            instance = instance_of(cells[row], defaults, mark, scales[row])
            if "pallet_height" in cells[row] and _is_a_deck(instance):
                del cells[row]["pallet_height"]
                instance = instance_of(cells[row], defaults, mark, scales[row])
                clause = "in {rows}, the pallet's height is too low for a load, and is left out"
                remarks.setdefault(clause, []).append(row)
        except InputError as error:
            faults[row] = str(error)
            continue
        for clause in doubts(instance, defaults):
            remarks.setdefault(clause, []).append(row)
        name = label(cells[row].get("name", instance.spec))
        name = f"{name} (row {table.row_numbers[row]})" if name in instances else name
        instances[name] = instance.named(name)
    if not instances:
        for row, fault in faults.items():
            raise table.error(fault, row)
        raise table.error("there are no boxes below the header")
    for row in [*faults][:_MOST_FAULTS_TOLD]:
        records.leave([row], f"{{rows}}, which has no load: {faults.pop(row)}")
    records.leave([*faults], "{rows}, which have faults too")
    for clause, rows in remarks.items():
        table.remark(clause.replace("{rows}", table.rows_text(rows)))
    return list(instances.values())


def _leave_rows_without_a_box(
    records: Records, cells: dict[int, dict[str, str]], mark: str | None
) -> None:
    """Those are the headings of groups, and notes; and totals, which are named so or come last."""
    notes, totals, boxes, group, rows = [], [], list[int](), list[int](), [*records.rows]

    def values(key: str, *own: int) -> list[float]:
        return [read_cell(cells[at].get(key, ""), mark) for at in own]

    for row in rows:
        name = label(cells[row].get("name", ""))
        keys = [key for key in cells[row] if key.startswith("box")]
        sizes = [cells[row][key] for key in keys if key != "box_weight"]
        is_named = any(map(is_summary_word, name.split()))
        test, above = (is_statistic, boxes) if is_summary_word(name) else (is_sum, group or boxes)
        may_sum = keys and (is_named or (row == rows[-1] and len(group) > 2))
        if is_total_word(name) or (
            may_sum and all(test(values(key, row)[0], values(key, *above)) for key in keys)
        ):
            totals.append(row)
            group = []
        elif not any(re.search("[1-9]", text) for text in sizes) and not any(
            map(is_numeral, sizes)
        ):
            notes.append(row)
        else:
            group.append(row)
            boxes.append(row)
    records.leave(notes, "{rows}, with no box")
    records.leave(totals, "the totals in {rows}")


def _check_length(records: Records, row: int, last_column: int) -> None:
    """In a text file, a cell too many or too few has moved the others out of their columns."""
    table = records.table
    width = max(table.lengths[at] for at in records.header.rows)
    if table.delimited and any(records.rows[row][width:]):
        raise InputError("it has more cells than the header")
    if table.delimited and table.lengths[row] <= last_column:
        raise InputError("it has fewer cells than the header")


def _is_a_deck(instance: Instance) -> bool:
    if not instance.has_heights:
        return False
    *sides, height = instance.pallet
    return _OF_A_PALLET * height < min(sides) and height < instance.box[2]
