"""All that some files hold, and the closing of their accounts."""

import re
from collections.abc import Collection, Sequence
from functools import partial

import numpy as np

from qapbench.core.errors import InputError, listed, unknown
from qapbench.files.blocks import HeaderTest, Sequel, tables_of
from qapbench.files.tables import Sheet, Table
from qapbench.files.words import label
from qapbench.files.workbooks.cells import column_index

_RANGE = re.compile(r"(?:(.*)!)?\$?([A-Z]{1,3})\$?(\d{1,9}):\$?([A-Z]{1,3})\$?(\d{1,9})", re.I)


class Contents:
    """A reader asks it for tables, and ends with `close`."""

    def __init__(
        self, sheets: Sequence[Sheet], is_header: HeaderTest, is_sequel: Sequel = lambda *_: True
    ) -> None:
        self.sheets = sheets
        self._split = partial(tables_of, is_header=is_header, is_sequel=is_sequel)
        self._tables: dict[Sheet, list[Table]] = {}

    def tables(self, sheet: Sheet) -> list[Table]:
        if sheet not in self._tables:
            self._tables[sheet] = self._split(sheet.table)
        return self._tables[sheet]

    def chosen(self, key: str, choice: str) -> list[Table]:
        """The tables of a sheet, those with a title, or the one in a range."""
        cells = _RANGE.fullmatch(choice.strip())
        name = ((cells[1] or "") if cells else choice).strip(" '").casefold()
        named = [
            s for s in self.sheets if name in ("", s.name.strip().casefold(), s.origin.casefold())
        ]
        if not cells and named:
            if not (tables := [table for sheet in named for table in self.tables(sheet)]):
                raise InputError(f"{key}: {named[0].origin} is empty")
            return tables
        if not cells:  # A list under its own title is then no sequel of the one above.
            every = (
                t for s in self.sheets for t in self._split(s.table, is_sequel=lambda *_: False)
            )
            title = label(name)
            if titled := [t for t in every if title in map(str.casefold, t.lone_cells.values())]:
                return titled
        if not named or not cells:
            raise InputError(
                f"{key}: {unknown('sheet or title', name, [sheet.name for sheet in self.sheets])}"
            )
        if len(named) > 1:
            raise InputError(f"{key}: say where the range is, as in {named[0].name}!{choice}")
        whole = named[0].table
        top, bottom = sorted(map(int, cells.group(3, 5)))
        left, right = sorted(column_index(letters.upper()) for letters in cells.group(2, 4))
        rows = range(*np.searchsorted(whole.row_numbers, [top, bottom + 1]))
        table = whole.part(rows, range(whole.width)[left : right + 1])
        if not table.filled.any():
            raise InputError(f"{key}: the range {choice} of {whole.origin} is empty")
        table.name = f"{whole.name}!{table.extent}"
        return [table]

    def close(self, used: Collection[Table], keys: str) -> tuple[list[str], list[str]]:
        """The remarks, and the account's lines. `keys` are those that would choose other tables."""
        remarks, lines = [], []
        for table in used:
            table.use(table.titles, None, "titles")
            if table.sheet.hidden:
                table.remark("the sheet is hidden, but was read")
        for sheet in dict.fromkeys(table.sheet for table in used):
            for table in self._tables.get(sheet, ()):
                if table not in used:
                    table.leave(None, None, f"another table, at {{cells}} ({keys} can choose it)")
            (account := sheet.table.account).close()
            remarks += account.remarks
            lines += account.lines
        others = [s for s in self.sheets if all(s is not table.sheet for table in used)]
        others = [s for s in others if self._tables.get(s) != []]
        for kind, names in (
            ("sheets", [sheet.name for sheet in others if not sheet.hidden]),
            ("hidden sheets", [sheet.name for sheet in others if sheet.hidden]),
        ):
            remarks += [f"left out the {kind} {listed(names, 20)} ({keys} can choose one)"] * bool(
                names
            )
            lines += [f"{name}: the whole sheet, left out" for name in names]
        return remarks, lines
