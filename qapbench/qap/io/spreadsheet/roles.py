"""Which table holds the flows, which the distances, and which any placement costs."""

import re
from collections.abc import Sequence

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.files.numerals import is_numeral
from qapbench.files.tables import Table
from qapbench.qap.data.matrices import Matrix, is_symmetric
from qapbench.qap.io.spreadsheet.closeness import is_rating
from qapbench.qap.io.spreadsheet.listing import find_listing

_NAMES = {
    "flow": re.compile(r"flow|flux|fluss|flujo"),
    "distance": re.compile(r"dist[aâá]n|(?<![a-z])dist(?![a-z])|entfernung"),
}
_HINTS = {
    "flow": re.compile(r"^(trips?([\W_]per[\W_].*)?|closeness|relationships?)(\.\w+)?$"),
    "distance": re.compile(r"(?<![a-z])met(re|er)s(?![a-z])|coord"),
}
_FROM_TO = re.compile(r"from.?to")
_PLACEMENT = re.compile(  # but not "Linear metres", or "Current placement"
    r"(?!.*(current|met(re|er)))(?=.*cost).*(?<![a-z])(linear|placement).*"
    r"|((.*[\W_])?linear|placements?)[\W_]*(term|matrix)?(\.\w+)*"
)


def choose_tables(origin: str, tables: Sequence[Table]) -> tuple[Table, Table, Table | None]:
    """By their names, or else by their forms, or else by their order."""
    shown = [table for table in tables if not table.hidden]
    costs = [t for t in shown if _PLACEMENT.fullmatch(t.name.lower().strip())]
    costs = [table for table in costs if not is_named(table)]
    costs = [table for table in costs if _count_cells(table)[0] and len(shown) > 2]
    if len(costs) > 1:
        raise InputError(f"{origin}: {listed([t.name for t in costs])} all hold placement costs")
    pair = _two_of([table for table in shown if not any(table is other for other in costs)])
    if len(pair) != 2:
        raise InputError(
            f"{origin}: two tables are needed, but found {listed([t.name for t in pair]) or 'none'}"
            "; name one sheet 'flow' and one 'distance', or give flow.csv+distance.csv"
        )
    for role in (lambda t: _named(t, _NAMES), _by_form, lambda t: _named(t, _HINTS)):
        first, second = map(role, pair)
        if first != second:
            pair = pair[:: -1 if first == "distance" or second == "flow" else 1]
            break
    return pair[0], pair[1], next(iter(costs), None)


def is_named(table: Table) -> bool:
    return _named(table, _NAMES) is not None


def may_be_flows(table: Table) -> bool:
    """A from-to chart usually holds flows, but distances go by that name too."""
    return bool(_FROM_TO.search(table.name.lower())) and not _named(table, _HINTS)


def looks_like_distances(matrix: Matrix) -> bool:
    """Whether it is symmetric, and positive everywhere but on its diagonal."""
    n = len(matrix)
    positive = np.count_nonzero(matrix > 0) == n * (n - 1) and not matrix.diagonal().any()
    return bool(n > 2 and positive and is_symmetric(matrix))


def _two_of(tables: list[Table]) -> list[Table]:
    exact = [t for t in tables if t.name.strip().lower().removesuffix("s") in _NAMES]
    for chosen in (exact, [table for table in tables if is_named(table)]):
        if len(chosen) == 2 and _named(chosen[0], _NAMES) != _named(chosen[1], _NAMES):
            return chosen
    if len(tables) > 2:
        tables = [table for table in tables if is_named(table) or _holds_data(table)]
    roles = [_named(t, _NAMES) or _named(t, _HINTS) or _by_form(t) for t in tables]
    if len(tables) > 2 and roles.count("flow") == roles.count("distance") == 1:
        return [tables[roles.index(role)] for role in _NAMES]
    return tables


def _named(table: Table, patterns: dict[str, re.Pattern[str]]) -> str | None:
    roles = [role for role, pattern in patterns.items() if pattern.search(table.name.lower())]
    return roles[0] if len(roles) == 1 else None


def _by_form(table: Table) -> str | None:
    if listing := find_listing(table, None):
        return "distance" if listing.kind == "points" else None
    ratings = [cell for _, cells in table.head[1:] for cell in cells[2:] if is_rating(cell)]
    return "flow" if len(ratings) > _count_cells(table)[0] else None


def _holds_data(table: Table) -> bool:
    numbers, words = _count_cells(table)
    return 2 * numbers > words or bool(_by_form(table) or find_listing(table, None))


def _count_cells(table: Table) -> tuple[int, int]:
    """The numbers and the other filled cells, in its first rows."""
    kinds = [is_numeral(cell) for _, cells in table.head for cell in cells[:100] if cell]
    return sum(kinds), len(kinds) - sum(kinds)
