"""A list with a row for each pair: from, to, and an amount."""

import math

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.files.delimited import Row
from qapbench.files.numerals import TEXT, complaint, is_numeral, read_cell
from qapbench.files.tables import Table, label, words_of
from qapbench.qap.data.matrices import LARGEST_N, Matrix
from qapbench.qap.io.spreadsheet.closeness import is_rating
from qapbench.qap.io.spreadsheet.listing import Listing
from qapbench.qap.io.spreadsheet.part import Part, Role, as_whole
from qapbench.qap.io.spreadsheet.totals import is_total_word

_MOST_ROWS = 1_000_000
_AMOUNTS = {
    "flow": set("flow flows trips moves loads count frequency quantity qty menge fahrten".split()),
    "distance": set("distance dist metres meters m length entfernung".split()),
}
_IDENTIFIERS = set("id no nr number code order ticket date sku part item unnamed".split())
_NO_AMOUNTS = _IDENTIFIERS.union("time year month week".split(), *_AMOUNTS.values())


def read_pairs(table: Table, listing: Listing, role: Role) -> Part:
    column, remarks = _amount_column(table, listing, role)
    names: dict[str, int] = {}  # by their folded form
    spelled: list[str] = []
    pairs: list[int] = []
    amounts: list[Row] = []
    odd: list[Row] = []  # the rows that lack an end
    for number, cells in table.rows():
        if number < listing.first_row or not any(map(str.strip, cells)):
            continue
        if len(amounts) == _MOST_ROWS:
            raise table.error(f"a list may have at most {_MOST_ROWS:,} rows", number)
        if table.delimited and any(map(str.strip, cells[len(listing.headings or cells) :])):
            raise table.error("this row has more cells than the header", number)
        ends = [label(_cell(cells, at)) for at in listing.columns]
        if ends == [listing.headings[at] for at in listing.columns if listing.headings]:
            continue  # The header comes again, as on each page of an export.
        if table.delimited and column is not None and len(cells) <= column and all(ends):
            raise table.error("this row has fewer cells than the header", number)
        amount = "1" if column is None else _cell(cells, column).strip()
        table.decimal.observe([amount])
        if not all(end.strip("-") for end in ends):
            odd.append((number, [*ends, "" if column is None else amount]))
            continue
        for name in ends:
            pairs.append(index := names.setdefault(name.casefold(), len(names)))
            spelled += [name] * (index == len(spelled))
        if len(names) > LARGEST_N:
            raise table.error(f"with so many names, n is above the limit of {LARGEST_N:,}", number)
        amounts.append((number, [amount]))
    if not amounts:
        raise InputError(f"{table.origin}: there are no pairs below the header")

    values = np.array([_number(table, number, text, column) for number, (text,) in amounts])
    tails, heads = np.reshape(pairs, (-1, 2)).T
    totals = _total_names(spelled, tails, heads, np.nan_to_num(values))
    remarks += [f"left out the totals {listed([spelled[at] for at in totals])}"] * bool(totals)
    kept = ~(np.isin(tails, totals) | np.isin(heads, totals))
    tails, heads, values = tails[kept], heads[kept], values[kept]
    for number, (*ends, text) in odd:
        remarks += _lone_row(table, number, ends, text, values)
    matrix = (_added if role == "flow" else _mirrored)(table, spelled, tails, heads, values)
    order = np.union1d(tails, heads).tolist()
    if all(name.isdecimal() for name in map(spelled.__getitem__, order)):
        order.sort(key=lambda at: int(spelled[at]))
    remarks += [
        f"{spelled[at]!r} is kept, since its amounts are not the sums of the others"
        for at in order
        if is_total_word(spelled[at])
    ]
    spellings: dict[str, str] = {}
    for name in spelled:
        if (other := spellings.setdefault(" ".join(words_of(name)) or name, name)) != name:
            remarks.append(f"{other!r} and {name!r} count as two different names")
            break
    form = f"a from-to list of {len(values):,} rows"
    if listing.headings:
        form += ", from {!r} to {!r}".format(*(listing.headings[at] for at in listing.columns))
        form += ", each as one trip" if column is None else f", by {listing.headings[column]!r}"
    if listing.guessed and is_numeral(spelled[0]):
        remarks.append(
            "the first two columns are read as from and to, a guess from the table's shape"
        )
    return Part(matrix[np.ix_(order, order)], tuple(spelled[at] for at in order), form, remarks)


def _cell(cells: list[str], at: int) -> str:
    return getattr(cells[at], "label", cells[at]) if at < len(cells) else ""


def _amount_column(table: Table, listing: Listing, role: Role) -> tuple[int | None, list[str]]:
    """The column of amounts, or None in a log of single trips; and remarks on the others."""
    body = [cells for number, cells in table.head if number >= listing.first_row]
    titles = dict(enumerate(listing.headings or [""] * max(map(len, body))))
    words = {at: set(words_of(title)) for at, title in titles.items() if at not in listing.columns}
    numeric = [at for at in words if any(is_numeral(_cell(cells, at)) for cells in body)]
    likely = [at for at in words if words[at] & _AMOUNTS[role] and (at in numeric or not numeric)]
    is_guess = not likely
    likely = likely or [at for at in numeric if _may_be_amounts(titles[at], body, at)]
    likely = likely or [at for at in numeric if at > max(listing.columns) and not titles[at]]
    names = {at: titles[at] or f"column {at + 1}" for at in words}
    if len(likely) > 1:
        choices = listed([names[at] for at in likely])
        raise InputError(
            f"{table.origin}: {choices} could each be the {role}; name one of them {role!r}"
        )
    if not likely and role == "distance":
        raise InputError(f"{table.origin}: no column gives the distances")
    if not likely and any(all(is_rating(_cell(cells, at)) for cells in body) for at in words):
        raise InputError(
            f"{table.origin}: closeness ratings need a chart, or write them as numbers"
        )
    unused = [names[at] for at in words if at not in likely and (at in numeric or not likely)]
    remarks = [f"left out the columns {listed(unused)}"] * bool(unused)
    remarks += [
        f"{titles[at]!r} is taken for the {role}" for at in likely if is_guess and titles[at]
    ]
    return next(iter(likely), None), remarks


def _may_be_amounts(title: str, body: list[list[str]], at: int) -> bool:
    """Whether a column may hold amounts, as `Pallets per week` may and `Pallet ID` may not."""
    words = [word for word in words_of(title) if not word.isdecimal() and word != "total"]
    if words == ["number"]:  # It may hold amounts, unless it only numbers the rows.
        texts = [text for cells in body if (text := _cell(cells, at).strip())]
        numbers = {int(text) for text in texts if text.isdecimal()}
        return len(numbers) < len(texts) or max(numbers) - min(numbers) >= 2 * len(numbers)
    if not words:
        return "total" in title.casefold()
    return not _NO_AMOUNTS.issuperset(words) and ("per" in words or words[-1] not in _IDENTIFIERS)


def _total_names(names: list[str], tails: Matrix, heads: Matrix, values: Matrix) -> list[int]:
    """The names that stand for totals. Each of their rows sums all others, or those of one place.

    A row `Total,Total` with the largest amount is a total too, even if its sum is out of date.
    """
    found = []
    words = [at for at, name in enumerate(names) if is_total_word(name)]
    stale = np.intersect1d(words, tails[(tails == heads) & (values == values.max())])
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


def _number(table: Table, row: int, text: str, column: int | None) -> float:
    if (value := read_cell(text, table.decimal.mark)) == TEXT:
        raise table.error(complaint(text), row, column)
    return value


def _lone_row(table: Table, row: int, ends: list[str], text: str, values: Matrix) -> list[str]:
    """A row without both ends may be a note or a total. Any other amount in it is an error."""
    if not text:
        return [f"left out row {row}, which has no pair"]
    amount = read_cell(text, table.decimal.mark)
    is_sum = math.isclose(amount, np.nansum(values), rel_tol=1e-4)
    if is_sum or any(map(is_total_word, " ".join(ends).split())):
        return [f"left out the total in row {row}"]
    raise table.error("this row has an amount, but lacks a from or a to", row)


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
            raise InputError(f"{table.origin}: the distance {pair} {fault}")
    return matrix
