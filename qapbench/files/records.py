"""A table with a record on each row: a list of trips, of points or of boxes."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np

from qapbench.core.errors import listed
from qapbench.files.account import Use
from qapbench.files.numerals import MISSING, STORED, TEXT, is_numeral, read_cell
from qapbench.files.tables import HEAD_ROWS, Table
from qapbench.files.units import METRES, WEIGHTS, credible, is_unit, split_unit, symbol, units_in
from qapbench.files.words import folded, label, words_of

_UNMISTAKABLE = {"mm", "cm", "km", "kg", "lb"}
_OF_UNITS = re.compile("unit|uom|einheit|unidad|measure")
Hint = Callable[[Sequence[str]], str]
"""What to add to a note that columns of numbers with these headings were left out."""


class Header(NamedTuple):
    rows: tuple[int, ...]
    """One or two rows, or none if the list begins with its data."""
    headings: list[str]
    first: int
    """The first row that may hold data."""

    def name(self, column: int) -> str:
        return self.headings[column] or f"column {column + 1}"

    def find(self, heading: str) -> int | None:
        names = [self.name(at).casefold() for at in range(len(self.headings))]
        return names.index(name) if (name := label(heading).casefold()) in names else None


def headers(table: Table) -> Iterator[tuple[Header, list[list[str]]]]:
    """Each row near the top that could be a header, with the rows below it.

    Where a second row holds units or parts of headings, the two are first offered as one.
    """
    head = table.head
    for at, (row, cells) in enumerate(head[: HEAD_ROWS // 2]):
        below = [cells for _, cells in head[at + 1 :]]
        if len(below) > 1 and head[at + 1][0] == row + 1 and _is_second_row(cells, *below[:2]):
            spread: Iterable[str] = accumulate(cells, lambda before, cell: cell or before)
            parts = zip(cells, spread, below[0], strict=True)
            headings = [f"{wide} {part}".strip() if part else own for own, wide, part in parts]
            yield Header((row, row + 1), headings, row + 2), below[1:]
        yield Header((row,), cells, row + 1), below


def _is_second_row(first: list[str], second: list[str], data: list[str]) -> bool:
    parts = [cell for cell in second if cell]
    if sum(map(bool, first)) < 2 or any(re.match(r"\W*\d", cell) for cell in first + second):
        return False
    lacks_its_first = not second[first.index(next(filter(None, first)))]
    under = [
        is_numeral(split_unit(cell)[0])
        for part, cell in zip(second, data, strict=True)
        if part and cell
    ]
    if any(map(is_unit, parts)):
        return any(under)
    return (lacks_its_first or len(set(parts)) < len(parts)) and 2 * sum(under) > len(under)


class Records:
    """The rows that count. A reader leaves out others, and ends by saying which columns it used.

    Hidden rows, repeats of the header, and rows that `where` excludes are left out from the start.
    """

    def __init__(
        self, table: Table, header: Header, where: Mapping[str, Sequence[str]] | None
    ) -> None:
        """`where` is None for a list to which that key does not apply."""
        self._where = where
        self.table, self.header, self.name = table, header, header.name
        filled = np.flatnonzero(table.filled.any(axis=1)).tolist()
        self.rows = {at: table.cells(at) for at in filled if at >= header.first}
        self._every = dict(self.rows)
        self.leave(
            table.hidden_rows(self.rows, folded=False),
            "the hidden {rows}; to count them, show them",
        )
        if in_groups := table.hidden_rows(self.rows):
            table.remark(f"the hidden {table.rows_text(in_groups)} count, being in a folded group")
        self._drop_repeated_headers()
        self._selecting: list[int] = []
        for heading, values in (where or {}).items():
            if (column := header.find(heading)) is not None:
                self._selecting.append(column)
                self._select(column, values)

    def labels(self, column: int) -> dict[int, str]:
        """A merged cell gives its label to each of its rows."""
        known: dict[str, str] = {}
        labels = {
            row: known.get(cells[column]) or known.setdefault(cells[column], label(cells[column]))
            for row, cells in self.rows.items()
        }
        for rows in self.table.merged_down(column):
            merged = label(self.table.cell(rows.start, column)) if rows else ""
            labels |= {row: merged for row in rows if row in labels}
        return labels

    def filled_down(self, column: int) -> dict[int, str]:
        """As in an outline, an empty cell has the label above it, even if that row is left out."""
        cells = (cells[column] for cells in self._every.values())
        above: Iterable[str] = accumulate(cells, lambda before, cell: cell or before)
        return dict(zip(self._every, map(cache(label), above), strict=True))

    def bare(self, column: int) -> tuple[dict[int, str], dict[int, str]]:
        """The column's cells without their units, and the unit of each that is a number."""
        cells = {row: cells[column] for row, cells in self.rows.items()}
        parts = {cell: split_unit(cell) for cell in set(cells.values())}
        counts = {cell: 0 < abs(read_cell(parts[cell][0], ".")) < TEXT for cell in parts}
        units = credible(Counter(parts[cell][1] for cell in cells.values() if counts[cell]))
        for cell, (_, unit) in parts.items():
            if not (unit and unit in units) and not is_numeral(cell):
                parts[cell] = "" if cell in MISSING else cell, ""
        return (
            {row: parts[cell][0] for row, cell in cells.items()},
            {row: parts[cell][1] for row, cell in cells.items() if counts[cell]},
        )

    def numbers(self, columns: Sequence[int]) -> tuple[list[dict[int, float]], set[str]]:
        """For each column its values by row, which may be EMPTY or TEXT; and their units."""
        bare = [self.bare(column) for column in columns]
        mark = self.table.decimal_mark(list({*cells.values()}) for cells, _ in bare)
        values = []
        for cells, _ in bare:
            known = {cell: read_cell(cell, mark) for cell in {*cells.values()}}
            values.append({row: known[cell] for row, cell in cells.items()})
        units = {unit for _, shown in bare for unit in shown.values()}
        stated = {unit for at in columns for unit in self.heading_units(at)}
        stated.update(self.stated_units(columns, [*METRES, *WEIGHTS]).values())
        return values, (units | stated) - {""} if stated else units

    def heading_units(self, column: int) -> set[str]:
        """The one that it names, if it is not a compound such as `kg per m`."""
        units = units_in(self.header.headings[column])
        return units if len(units) == 1 else set()

    def stated_units(self, used: Collection[int], kind: Collection[str]) -> dict[int, str]:
        """Each row's unit, if another column describes these, and holds only units of that kind.

        A letter or two may well mean something else, so most need a heading that says so.
        """
        for column in (at for at in range(self.table.width) if at not in used):
            units = {symbol(cells[column]) for cells in self.rows.values() if cells[column]}
            is_meant = units & _UNMISTAKABLE or _OF_UNITS.search(self.name(column).lower())
            if not (units and is_meant and units.issubset(kind)):
                continue
            if self._describes(column, used):
                self._use([column], "labels")
                return {row: symbol(text) for row, text in self.labels(column).items()}
            if len(units) > 1:
                mixture = f"{self.name(column)!r} mixes {' and '.join(sorted(units))}"
                self.table.remark(f"{mixture}, but is taken to describe a column that is not read")
        return {}

    def leave(self, rows: Sequence[int], what: str) -> None:
        """`what` may hold `{rows}` for their numbers, with the first text of the first of them."""
        if rows:
            first = label(next(filter(None, self.rows[rows[0]]), ""))
            place = f"{self.table.rows_text(rows)} ({first[:40]!r}{', ...' * (len(rows) > 1)})"
            self.table.leave(rows, None, what.replace("{rows}", place))
        for row in rows:
            del self.rows[row]

    def close(
        self, labels: Collection[int], numbers: Collection[int], hint: Hint = lambda _: ""
    ) -> None:
        """Enters the columns that were used. The rest are left out when the account closes."""
        self._use([*labels, *self._selecting], "labels")
        self._use(numbers, "numbers")
        for column in self.table.hidden_columns(numbers):
            self.table.remark(f"the column {self.name(column)!r} is hidden, but was read")
        shown = {
            cells[at].partition(STORED)[2].partition(STORED)[2]
            for cells in self.rows.values()
            for at in labels
        }
        if len(shown - {""}) > 1:
            self.table.remark(
                f"number formats add {listed(sorted(shown - {''}))} to its labels, which is ignored"
            )
        self.table.account.at_the_close.append(partial(self._leave_columns, hint))

    def _use(self, columns: Collection[int], use: Use) -> None:
        """A heading is used only with its column."""
        self.table.use(self.header.rows, columns, "headings")
        self.table.use(self.rows, columns, use)

    def _describes(self, column: int, used: Collection[int]) -> bool:
        """Units go with numbers whose heading shares a word with theirs, or else the nearest."""
        body = [*islice(self.rows.values(), HEAD_ROWS)]
        numeric = [at for at in range(self.table.width) if any(is_numeral(c[at]) for c in body)]
        words = {word for word in words_of(self.name(column)) if not _OF_UNITS.search(word)}
        alike = [at for at in numeric if not words.isdisjoint(words_of(self.name(at)))]
        before = [at for at in numeric if at < column][-1:]
        return not (alike or before) or any(at in used for at in alike or [*before, column + 1])

    def _leave_columns(self, hint: Hint) -> None:
        rows, plain, figures = [*self.header.rows, *self.rows], [], []
        for column in (at for at in range(self.table.width) if self.table.is_unread(rows, [at])):
            counts = Counter(label(cells[column]) for cells in self.rows.values() if cells[column])
            is_numeric = all(map(is_numeral, counts))
            if (
                self._where is not None
                and 1 < len(counts) < counts.total()
                and (not is_numeric or _may_group(self.name(column), counts))
            ):
                choice = f"'read.where={{{self.name(column)}:{next(iter(counts))}}}'"
                what = f"the column {self.name(column)!r}, so the rows of {listed([*counts], 3)}"
                self.table.leave(rows, [column], f"{what} count alike (or choose: {choice})")
            else:
                plain.append(column)
                figures += [self.name(column)] * any(is_numeral(split_unit(c)[0]) for c in counts)
        what = f"the columns {listed([self.name(at) for at in plain], 20)}"
        self.table.leave(rows, plain, what + hint(figures))

    def _drop_repeated_headers(self) -> None:
        """A header comes again on each page of an export, but also above a second list."""
        own = [self.table.cells(row) for row in self.header.rows]
        if repeats := [row for row, cells in self.rows.items() if cells in own]:
            self.table.use(repeats, None, "headings")
            above = (row for row, cells in self.rows.items() if row < repeats[0] and cells[-1])
            first = self.table.part(
                range(self.header.rows[0], max(above, default=repeats[0]) + 1)
            ).extent
            self.table.remark(
                f"the header comes again in {self.table.rows_text(repeats)}, and the lists were "
                f"read as one (read.flow or read.boxes can choose {self.table.sheet.name}!{first})"
            )
        for row in repeats:
            del self.rows[row]

    def _select(self, column: int, values: Iterable[str]) -> None:
        labels, name = self.labels(column), self.name(column)
        first, *others = labels.values() or [""]
        given = [first, *filter(None, others)]
        if first and "" in others and 1 < len(set(given)) == len(given):
            self.table.remark(f"an empty {name!r} is read as the one above it")
            labels = {row: text for row, text in self.filled_down(column).items() if row in labels}
        wanted, found = {folded(label(v)): v for v in values}, {*map(folded, labels.values())}
        for value in (value for key, value in wanted.items() if key not in found):
            shown = " in the rows that are shown" * bool(self.table.hidden_rows(self._every))
            choices = listed([*dict.fromkeys(filter(None, labels.values()))], 8)
            raise self.table.error(
                f"read.where: no {name!r} is {value!r}; there are {choices}{shown}"
            )
        excluded = [row for row, text in labels.items() if folded(text) not in wanted]
        self.leave(excluded, f"{{rows}}, whose {name!r} is not among those of read.where")


def _may_group(heading: str, numbers: Collection[str]) -> bool:
    are_years = all(re.fullmatch(r"(19|20)\d\d", number) for number in numbers)
    return are_years or bool(
        re.fullmatch("year|month|week|floor|level|scenario|shift", heading.lower())
    )


def is_statistic(value: float, parts: Sequence[float]) -> bool:
    """Whether it is their count, sum, mean, median or extreme, but for rounding."""
    figures = (len, np.sum, np.mean, np.median, np.min, np.max) if len(parts) > 1 else ()
    return any(math.isclose(value, figure(parts), rel_tol=0.01, abs_tol=0.5) for figure in figures)


def is_sum(total: float, parts: Iterable[float]) -> bool:
    """Whether it equals their sum, but for rounding."""
    return math.isclose(total, sum(filter(math.isfinite, parts)), rel_tol=1e-4)
