"""A list with a row for each pair: from, to, and an amount."""

import math

import numpy as np

from qapbench.core.errors import listed
from qapbench.files.choices import Choices
from qapbench.files.numerals import TEXT, complaint, is_numeral
from qapbench.files.records import Records, is_sum
from qapbench.files.tables import Table
from qapbench.files.words import folded, is_total_word, words_of
from qapbench.qap.data.matrices import LARGEST_N, Matrix
from qapbench.qap.data.number_type import as_whole
from qapbench.qap.io.spreadsheet.amounts import amount_column
from qapbench.qap.io.spreadsheet.listing import Listing
from qapbench.qap.io.spreadsheet.outline import Ends, find_pairs
from qapbench.qap.io.spreadsheet.part import Part, Role


def read_pairs(table: Table, listing: Listing, role: Role, choices: Choices) -> Part:
    records = Records(table, listing.header, choices.where)
    column = amount_column(records, listing.columns, role, choices.amount)
    amounts, units = dict.fromkeys(records.rows, 1.0), set[str]()
    if column is not None:
        (amounts,), units = records.numbers([column])
    ends = find_pairs(records, listing.columns, amounts if column is not None else {})
    if not ends:
        raise table.error("there are no pairs below the header")
    if column is not None:
        _check_amounts(records, column, amounts)
    unit = table.check_units(units, "the list")

    names, tails, heads = _numbered(table, ends)
    rows, values = np.array([*ends]), np.array([amounts[row] for row in ends])
    totals = _total_names(names, tails, heads, np.nan_to_num(values))
    kept = ~(np.isin(tails, totals) | np.isin(heads, totals))
    records.leave(rows[~kept].tolist(), f"the totals {listed([names[at] for at in totals])}")
    tails, heads, values = tails[kept], heads[kept], values[kept]
    numbers = [] if column is None else [column]
    records.close(
        listing.columns, numbers, lambda left: " (read.amount chooses the amounts)" * bool(left)
    )

    matrix = (_added if role == "flow" else _mirrored)(table, names, tails, heads, values)
    order = np.union1d(tails, heads).tolist()
    if all(names[at].isdecimal() for at in order):
        order.sort(key=lambda at: int(names[at]))
    _remark_on_names(table, names, tails, heads)
    sums = _like_subtotals(tails, heads, known := np.nan_to_num(values))
    sums &= sums.sum() > 1
    sums[-1:] |= len(known) > 4 and is_sum(known[-1], known[:-1])
    if numbers and sums.any():
        where = table.rows_text(rows[kept][sums].tolist())
        table.remark(f"the amount in {where} is the sum of others; it counts, but may be a total")
    form = f"a from-to list of {len(values):,} row{'s' * (len(values) > 1)}"
    if listing.header.rows:
        form += ", from {!r} to {!r}".format(*map(records.name, listing.columns))
        form += ", each as one trip" if column is None else f", by {records.name(column)!r}"
    form += unit
    if listing.guessed and is_numeral(names[0]):
        table.remark("the first two columns are read as from and to, a guess from its shape")
    return Part(matrix[np.ix_(order, order)], tuple(names[at] for at in order), form)


def _numbered(table: Table, ends: Ends) -> tuple[list[str], Matrix, Matrix]:
    """The names, each as it is first spelled, and the number of each row's from and to."""
    every = [name for pair in ends.values() for name in pair]
    first: dict[str, tuple[int, str]] = {}
    numbers = {
        name: first.setdefault(name.casefold(), (len(first), name))[0]
        for name in dict.fromkeys(every)
    }
    if len(first) > LARGEST_N:
        raise table.error(f"with so many names, n is above the limit of {LARGEST_N:,}")
    tails, heads = np.reshape([numbers[name] for name in every], (-1, 2)).T
    return [name for _, name in first.values()], tails, heads


def _check_amounts(records: Records, column: int, amounts: dict[int, float]) -> None:
    table, header = records.table, records.header
    width = max((table.lengths[row] for row in header.rows), default=table.width)
    is_regular = table.delimited and table.lengths[next(iter(records.rows))] <= width
    for row, cells in records.rows.items():
        if amounts[row] == TEXT:
            raise table.error(complaint(cells[column]), row, column)
        if table.delimited and table.lengths[row] <= column:
            raise table.error("this row has fewer cells than the header", row)
        if is_regular and any(map(is_numeral, cells[width:])):
            raise table.error("this row has more cells than the header", row)
    if empty := [row for row in records.rows if math.isnan(amounts[row])]:
        table.remark(f"there is no amount in {table.rows_text(empty)}")


def _remark_on_names(table: Table, names: list[str], tails: Matrix, heads: Matrix) -> None:
    counts = np.bincount(np.concatenate([tails, heads]), minlength=len(names))
    spellings: dict[str, str] = {}
    for name in (name for name, count in zip(names, counts, strict=True) if count):
        if _says_total(name):
            table.remark(f"{name!r} is kept, since it does not seem to sum up the others")
        if (
            other := spellings.setdefault(" ".join(map(folded, words_of(name))) or name, name)
        ) != name:
            table.remark(f"{other!r} and {name!r} count as two different names")
            break
    for at in np.flatnonzero((counts[tails] + counts[heads] == 2) & (len(tails) > 2))[:1]:
        pair = f"{names[tails[at]]!r} and {names[heads[at]]!r}"
        table.remark(f"{pair} stand in only one row, which may be a heading or a note")


def _total_names(names: list[str], tails: Matrix, heads: Matrix, values: Matrix) -> list[int]:
    """The names that stand for totals. Each of their rows sums all others, or those of one place.

    A row `Total,Total` with the largest amount is a total too, even if its sum is out of date.
    """
    found = []
    words = [at for at, name in enumerate(names) if is_total_word(name)]
    loose = [at for at, name in enumerate(names) if _says_total(name)]
    if np.isin([tails, heads], loose)[:, _like_subtotals(tails, heads, values)].any():
        words = loose  # Without such a sign, `Total Quality` is a department.
    largest = tails[(tails == heads) & (values == values.max())]
    stale = [at for at in largest if is_total_word(names[at])]
    plain = ~(np.isin(tails, words) | np.isin(heads, words))
    looped = tails[(tails == heads) & (values >= np.abs(values).sum() / 5)]  # as `All,All,95` is
    for name in sorted({*words, *looped.tolist()}):
        own = (tails == name) | (heads == name)
        rest = plain & ~own
        sent, received = (
            np.bincount(ends[rest], values[rest], len(names)) for ends in (tails, heads)
        )
        sent[name] = received[name] = values[rest].sum()
        sums = np.where(heads[own] == name, sent[tails[own]], received[heads[own]])
        if rest.sum() > 1 and (name in stale or np.allclose(values[own], sums, rtol=1e-3)):
            found.append(name)
    return found


def _says_total(name: str) -> bool:
    """As `Subtotal Saw` and `(all)` do."""
    return words_of(name) == ("all",) or any(map(is_total_word, words_of(name)))


def _like_subtotals(tails: Matrix, heads: Matrix, values: Matrix) -> Matrix:
    """The rows with a name that stands on one side only, always with the sum of its partner's."""
    found = np.zeros(len(values), bool)
    for own, partners in ((heads, tails), (tails, heads)):
        sums = np.isclose(2 * values, np.bincount(partners, values)[partners]) & (values > 0)
        is_telling = np.bincount(partners)[partners] > 2
        found |= is_telling & ~np.isin(own, np.union1d(own[~sums], partners))
    return found


def _added(table: Table, names: list[str], tails: Matrix, heads: Matrix, values: Matrix) -> Matrix:
    whole, factor = as_whole(np.nan_to_num(values))
    sums = np.bincount(tails * len(names) + heads, whole, len(names) ** 2)
    return sums.reshape(len(names), -1) / factor


def _mirrored(
    table: Table, names: list[str], tails: Matrix, heads: Matrix, values: Matrix
) -> Matrix:
    """A distance that is given one way holds both ways."""
    matrix = np.full((len(names),) * 2, np.nan)
    np.fill_diagonal(matrix, 0)
    matrix[heads, tails] = values
    matrix[tails, heads] = values
    used = np.isin(np.arange(len(names)), [tails, heads])
    twice = np.column_stack([tails, heads])[matrix[tails, heads] != values]
    for pairs, fault in (
        (np.argwhere(np.isnan(matrix) & used & used[:, None]), "is missing"),
        (twice, "has two values"),
    ):
        for tail, head in pairs[:1]:
            pair = f"from {names[tail]!r} to {names[head]!r}"
            raise table.error(f"the distance {pair} {fault}")
    return matrix
