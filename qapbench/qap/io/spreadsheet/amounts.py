"""Which column of a from-to list holds the amounts."""

from collections.abc import Sequence
from itertools import islice, pairwise

from qapbench.core.errors import listed
from qapbench.files.choices import ONE_EACH
from qapbench.files.numerals import is_numeral
from qapbench.files.records import Records
from qapbench.files.tables import HEAD_ROWS
from qapbench.files.units import WEIGHTS, split_unit
from qapbench.files.words import label, words_of
from qapbench.qap.io.spreadsheet.closeness import is_rating
from qapbench.qap.io.spreadsheet.part import Role

AMOUNTS = {
    "flow": set("flow flows trips moves loads count frequency quantity qty menge fahrten".split()),
    "distance": set("distance dist metres meters m length entfernung".split()),
}
_COUNTED = "pallet plt pc piece stk unit boxe case crate tote ton tonne amount volume weight cost"
_QUANTITIES = {word.removesuffix("s") for word in AMOUNTS["flow"]}.union(
    WEIGHTS, "%$€£¥t", _COUNTED.split()
)
_IDENTIFIERS = set("id no nr number code order ticket date sku part item unnamed".split())
_PERIODS = set("time year month week day shift".split())
_NO_AMOUNTS = _IDENTIFIERS.union(_PERIODS, *AMOUNTS.values())


def amount_column(
    records: Records, ends: Sequence[int], role: Role, chosen: Sequence[str]
) -> int | None:
    """None in a log of single trips."""
    table, titles = records.table, records.header.headings
    for column in map(records.header.find, chosen):
        if column is not None and column in ends:
            raise table.error(f"read.amount: {titles[column]!r} holds the names of the pairs")
        if column is not None:
            return column
    if ONE_EACH in chosen and role == "flow":
        return None
    body = list(islice(records.rows.values(), HEAD_ROWS))
    cells = {
        at: [row[at] for row in body if row[at]] for at in range(table.width) if at not in ends
    }
    plain = [at for at in cells if any(map(is_numeral, cells[at]))]
    shown = [at for at in cells if at not in plain and _show_amounts(titles[at], cells[at], role)]
    possible = [at for at in plain + shown if _may_be_amounts(titles[at], cells[at], role)]
    counted = {word.rstrip("s") for at in possible for word in words_of(titles[at])[:1]} - _PERIODS
    ratios = [at for at in cells if _counted_per(titles[at]) in counted]  # as `Qty per pallet` is
    named = [at for at in cells if AMOUNTS[role] & {*words_of(titles[at])} and at not in ratios]
    ranks = (
        [at for at in cells if words_of(titles[at]) == (role,) and at in plain + shown],
        [at for at in named if at in plain],
        [at for at in named if at in shown or not plain + shown],
        [at for at in possible if at in plain and at not in ratios],
        [at for at in possible if at not in ratios],
        [at for at in plain + shown if at > max(ends) and not titles[at]],
    )
    likely = next(filter(None, ranks), [])
    if len(likely) > 1:
        choices = listed([records.name(at) for at in likely])
        raise table.error(f"{choices} could each be the {role}; choose one with read.amount")
    if likely and likely[0] not in named and titles[likely[0]]:
        one = f", or {ONE_EACH} for each row" * (role == "flow")
        table.remark(
            f"{titles[likely[0]]!r} is taken for the {role} (read.amount chooses another{one})"
        )
    if not likely and role == "distance":
        raise table.error("no column gives the distances; name it with read.amount")
    for at, own in cells.items() if not likely else ():
        are_codes = len({cell[0] for cell in own}) == 1 and all(cell[1:] for cell in own)  # U1, U2
        if len(own) == len(body) and all(map(is_rating, own)) and not are_codes:
            raise table.error(
                f"{records.name(at)!r} holds closeness ratings, which need a chart, or write them "
                f"as numbers; if each row is one trip, give read.amount={ONE_EACH}"
            )
    return next(iter(likely), None)


def _show_amounts(title: str, cells: list[str], role: Role) -> bool:
    """Whether most show one unit. In a log of trips, `3 May` and `5 min` are no amounts."""
    units = [unit for number, unit in map(split_unit, cells) if is_numeral(number)]
    if not units or 2 * units.count(units[0]) <= len(cells):
        return False
    words = {word.removesuffix("s") for word in (units[0], *words_of(title))}
    return role == "distance" or not words.isdisjoint(_QUANTITIES)


def _counted_per(title: str) -> str:
    return next((b.rstrip("s") for a, b in pairwise(words_of(title)) if a == "per"), "")


def _may_be_amounts(title: str, cells: list[str], role: Role) -> bool:
    """Whether a column may hold amounts, as `Week 12` may, and `Week` and `Pallet ID` may not."""
    every = words_of(title)
    words = [word for word in every if not word.isdecimal() and word != "total"]
    if words == ["number"]:  # It may hold amounts, unless it only numbers the rows.
        numbers = {int(text) for text in map(label, cells) if text.isdecimal()}
        return len(numbers) < len(cells) or max(numbers) - min(numbers) >= 2 * len(numbers)
    if _PERIODS.issuperset(words):
        return len(words) < len(every) or (words == ["time"] and role == "distance")
    return not _NO_AMOUNTS.issuperset(words) and ("per" in words or words[-1] not in _IDENTIFIERS)
