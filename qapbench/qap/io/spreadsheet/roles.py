"""Which table holds the flows, which the distances, and which any placement costs.

Each thing that a file says of a table is a vote for a role. A surer vote outweighs all the lesser
ones together, and only a tie is settled by the tables' order.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from qapbench.core.errors import InputError, listed
from qapbench.files.blocks import header_of
from qapbench.files.numerals import is_numeral
from qapbench.files.tables import Table
from qapbench.files.units import split_unit
from qapbench.files.words import words_of
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.io.spreadsheet.amounts import AMOUNTS
from qapbench.qap.io.spreadsheet.closeness import is_rating
from qapbench.qap.io.spreadsheet.listing import find_listing, is_header

FLOW, DISTANCE = 1, -1
_EXACT = re.compile(r"^flows?$"), re.compile(r"^distances?$")
_NAMES = (
    re.compile(r"flow|flux|fluss|flujo|przep[lł]yw"),
    re.compile(r"dist[aâá]n|(?<![a-z])dist(?![a-z])|entfernung|afstand|odleg[lł]"),
)
_HINTS = (
    re.compile(r"^(trips?([\W_]per[\W_].*)?|closeness|relationships?)(\.\w+)?$"),
    re.compile(r"(?<![a-z])met(re|er)s(?![a-z])|coord"),
)
_FROM_TO = re.compile(r"from.?to")
_LETTERS = re.compile(r"^[fw]$"), re.compile(r"^d$")
_PLACEMENT = re.compile(  # but not "Linear metres", or "Current placement"
    r"(?!.*(current|met(re|er)))(?=.*cost).*(?<![a-z])(linear|placement).*"
    r"|((.*[\W_])?linear|placements?)[\W_]*(term|matrix)?(\.\w+)*"
)


@dataclass(eq=False)
class Source:
    """A table, or a program's array."""

    content: Table | Matrix
    name: str
    sheet: str
    """The name of its sheet, or its own."""
    file: int
    place: int
    """That of its sheet, among those of all the files."""
    is_alone: bool = True
    """Whether it has its sheet to itself."""

    @cached_property
    def votes(self) -> tuple[int, ...]:
        """FLOW, DISTANCE or 0 for each kind of evidence, the surest first."""
        exact, name, hint = (_vote(self.sheet, kind) for kind in (_EXACT, _NAMES, _HINTS))
        if not isinstance(table := self.content, Table):
            return exact, name, 0, hint, _vote(self.name, _LETTERS)
        form, heading = _by_form(table), _by_headings(table)
        own = form or heading or self.title
        if (
            not self.is_alone
            and own not in (0, name)
            and (form or not name or table.top or table.left)
        ):
            exact, name, hint = 0, own * bool(form or self.title == own), 0
        return exact, name, form, hint, heading

    @property
    def title(self) -> int:
        """It may only name the project, so it is no vote unless the other's title agrees."""
        return titled(self.content) if isinstance(self.content, Table) else 0

    @property
    def leaning(self) -> int:
        return sum(vote * 5**at for at, vote in enumerate(reversed(self.votes)))

    @property
    def is_named(self) -> bool:
        return bool(self.votes[1])

    def overlaps(self, other: "Source") -> bool:
        a, b = self.content, other.content
        if not (isinstance(a, Table) and isinstance(b, Table)):
            return a is b
        rows = a.top < b.top + b.height and b.top < a.top + a.height
        return (
            a.sheet is b.sheet and rows and a.left < b.left + b.width and b.left < a.left + a.width
        )

    @property
    def holds_data(self) -> bool:
        if not isinstance(table := self.content, Table):
            return True
        numbers, words = _count_cells(table)
        return 2 * numbers > words or bool(self.votes[2] or find_listing(table, None))

    @property
    def holds_placement_costs(self) -> bool:
        names = [self.sheet]
        if isinstance(table := self.content, Table) and not self.is_alone:
            names = [*table.titles.values()]
        is_called_so = any(_PLACEMENT.fullmatch(name.lower().strip()) for name in names)
        return is_called_so and not self.is_named and self.holds_data


def is_named_exactly(sheets: Sequence[str]) -> bool:
    """Whether one is called `flow` and one `distance`, so that most others need not be read."""
    return sorted(filter(None, (_vote(name, _EXACT) for name in sheets))) == [DISTANCE, FLOW]


def may_be_needed(sheet: str) -> bool:
    return bool(_vote(sheet, _EXACT) or _PLACEMENT.fullmatch(sheet.lower().strip()))


def titled(table: Table) -> int:
    """The role that its last title names, or else the one before."""
    titles = reversed(table.titles.values())
    return next(filter(None, (_vote(t, _NAMES) or _vote(t, _HINTS) for t in titles)), 0)


def candidates(sources: Sequence[Source]) -> list[Source]:
    """Without what is mere notes, and with only the first table of a kind in each sheet."""
    kept = [
        source for source in sources if source.holds_data or (source.is_named and source.is_alone)
    ]
    kept = kept if len(kept) > 1 else [*sources]
    known = [s for s in kept if s.is_alone or _has_a_header(s)]
    sheets = {(source.file, source.sheet) for source in known}
    known += [s for s in kept if (s.file, s.sheet) not in sheets or (s not in known and s.title)]
    kinds: dict[object, Source] = {}
    for source in (s for s in kept if s in known or len(known) < 2):
        kind = (source.file, source.sheet, source.leaning > 0) if source.leaning else source
        kinds.setdefault(kind, source)
    return [*kinds.values()]


def choose_pair(
    origin: str, flows: Sequence[Source], distances: Sequence[Source]
) -> tuple[Source, Source]:
    """The best of the pairs that can be made of these. Within a sheet, the first comes first."""
    every = list(dict.fromkeys([*flows, *distances]))
    sheets = [(source.file, source.sheet) for source in every]
    places = {source: sheets[:at].count(sheets[at]) for at, source in enumerate(every)}

    def merit(pair: tuple[Source, ...]) -> tuple[bool, int, bool, bool, int]:
        flow, distance = pair
        is_apart = (flow.file, flow.sheet) != (distance.file, distance.sheet)
        return (
            flow.file != distance.file,
            flow.leaning - distance.leaning,
            (flow.title, distance.title) == (FLOW, DISTANCE),
            is_apart,
            -sum(map(places.__getitem__, pair)),
        )

    pairs = [(a, b) for a, b in permutations(every, 2) if a in flows and b in distances]
    best = max(map(merit, pairs), default=None)
    pairs = [pair for pair in pairs if merit(pair) == best]
    found = f"{origin}: two tables are needed, but found {listed([s.name for s in every], 12)}"
    if not pairs:
        remedy = "give flow.csv+distance.csv, or name their ranges with read.flow and read.distance"
        raise InputError(f"{found}{'none' * (not every)}; {remedy}")
    if len({frozenset(pair) for pair in pairs}) > 1:
        keys = [
            f"read.{role}"
            for role, own in zip(AMOUNTS, zip(*pairs, strict=True), strict=True)
            if len({*own}) > 1
        ]
        raise InputError(f"{found}; choose with {' and '.join(keys)}")
    return pairs[0]


def guesses(flow: Source, distance: Source) -> list[str]:
    """For two tables whose names do not give their roles."""
    # A from-to chart usually holds flows, but distances go by that name too.
    charts = [
        _FROM_TO.search(source.sheet.lower()) and not source.votes[3] for source in (flow, distance)
    ]
    if (charts[1] and not charts[0]) or (
        distance.title == FLOW != flow.title and distance.leaning >= 0
    ):
        return [f"{distance.name!r} is taken for the distances; if it holds flows, give read.flow"]
    if flow.place > distance.place and not any(flow.votes[:4] + distance.votes[:4]):
        return [f"{flow.name!r} comes second, but is taken for the flows by its title or headings"]
    return []


def _vote(text: str, patterns: tuple[re.Pattern[str], re.Pattern[str]]) -> int:
    flow, distance = (bool(pattern.search(text.strip().lower())) for pattern in patterns)
    return flow - distance


def _has_a_header(source: Source) -> bool:
    table = source.content
    return isinstance(table, Table) and bool(
        header_of(table, is_header) or find_listing(table, None)
    )


def _by_form(table: Table) -> int:
    if listing := find_listing(table, None):
        return DISTANCE * (listing.kind == "points")
    ratings = [cell for _, cells in table.head[1:] for cell in cells[2:] if is_rating(cell)]
    return FLOW * (len(ratings) > _count_cells(table)[0])


def _by_headings(table: Table) -> int:
    """By a list's headings, or by a matrix's corner."""
    listing = find_listing(table, None)
    cells = listing.header.headings if listing else (header_of(table, is_header) or [])[:1]
    flow, distance = (not own.isdisjoint(words_of(" ".join(cells))) for own in AMOUNTS.values())
    return flow - distance


def _count_cells(table: Table) -> tuple[int, int]:
    """The numbers and the other filled cells, in its first rows."""
    cells = (cell for _, cells in table.head for cell in cells[:100] if cell)
    kinds = [is_numeral(split_unit(cell)[0]) for cell in cells]
    return sum(kinds), len(kinds) - sum(kinds)
