"""Verifies a solution file against its instance, for `task=check`."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.files.numerals import is_numeral
from qapbench.files.tables import Sheet, Table, read_sheets
from qapbench.files.words import words_of
from qapbench.qap.data.constraints import constraints_of
from qapbench.qap.data.instance import Instance, Permutation
from qapbench.qap.data.names import Side, in_order, sides_of
from qapbench.qap.io.catalogue.entries import entries
from qapbench.qap.io.formats.sln import read_sln
from qapbench.qap.io.load import load

_INVERSE = "the inverse permutation (the facility at each location)"
_WHO, _WHERE = {"facility", "department", "dept"}, {"location", "bay", "site"}
_TODAY = {"today", "current", "now"}
_MOST_COLUMNS = 12
_HEADER = ["facility", "location"]  # as a report writes it


@dataclass(frozen=True)
class Verdict:
    ok: bool
    """Whether the file holds a permutation that, in some usual reading, has the stated cost."""
    explanation: str
    cost: int | float | None = None
    """The true cost, if there is a permutation."""
    permutation: Permutation | None = None


def check(instance: Instance, path: str | os.PathLike[str]) -> Verdict:
    """Verifies a solution file. Raises InputError if the file cannot be read at all."""
    path = Path(os.path.expanduser(path))  # noqa: PTH111
    if (pairs := read_layout(path, *sides_of(instance))) is None:
        verdict = _check_sln(instance, path)
    else:
        layout = in_order(*sides_of(instance), pairs, str(path))
        cost = instance.cost(layout)
        text = f"{path}: a valid solution of {instance.name}\nIt costs {cost}."
        verdict = Verdict(True, text, cost, np.array(layout))
    if verdict.cost is None or verdict.permutation is None:
        return verdict
    lines = [verdict.explanation]
    if instance.best_known is not None:
        lines.append(_standing(verdict.cost, instance.best_known))
    if breakers := constraints_of(instance).breakers(verdict.permutation):
        names = listed([sides_of(instance)[0].labels[at] for at in breakers])
        lines.append(f"But it breaks the constraints on {names}.")
    return replace(verdict, ok=verdict.ok and not breakers, explanation="\n".join(lines))


def _check_sln(instance: Instance, path: Path) -> Verdict:
    stated, locations = read_sln(path, {instance.facilities, instance.n})
    if fault := _fault(instance, locations):
        return Verdict(False, f"{path}: not a solution of {instance.name}: {fault}")
    permutations = dict(_readings(instance.n, locations))
    readings = {form: instance.cost(permutation) for form, permutation in permutations.items()}
    usual = next(iter(readings))
    agreeing = [form for form, cost in readings.items() if stated is None or _agrees(cost, stated)]
    form = agreeing[0] if agreeing else usual
    cost = readings[form]
    finding = "a valid solution" if agreeing else "wrong stated cost for a solution"
    lines = [f"{path}: {finding} of {instance.name}", f"The file gives {form}."]
    if form != usual:
        lines.append(f"Read as {usual}, it would cost {readings[usual]}.")
    if stated is None:
        lines.append(f"It costs {cost}; the file states no cost.")
    elif agreeing:
        lines.append(f"It costs {cost}, as stated.")
    else:
        half = " That is half: each pair counts in both directions." * _agrees(cost, 2 * stated)
        lines.append(f"It costs {cost}, but the file states {stated}.{half}")
    return Verdict(bool(agreeing), "\n".join(lines), cost, permutations[form])


def read_current(instance: Instance, path: object) -> Permutation:
    """Today's layout, in any form that `check` reads. It may break the constraints."""
    if (verdict := check(instance, str(path))).permutation is None:
        raise InputError(verdict.explanation)
    return verdict.permutation[: instance.facilities]


def read_plan(path: Path, count: int, n: int, cost: Callable[[list[int]], float]) -> list[int]:
    """A `.sln` file as `check` reads it, but the `count` facilities may share the n locations."""
    stated, entries = read_sln(path, sizes := {count, max(count, n)})
    plans = [plan[:count].tolist() for _, plan in _readings(n, entries)]
    if len(entries) not in sizes or not plans:
        raise InputError(f"{path}: it must give {count} locations, each from 1 to {n}")
    agreeing = (plan for plan in plans if stated is None or _agrees(cost(plan), stated))
    return list(next(agreeing, plans[0]))


def find_instance(solution: Path) -> Instance:
    """The file of the same name beside a solution, or else the catalogue's instance."""
    if not solution.is_file():
        raise InputError(f"{solution}: no such file")
    stem = Path(solution.name.lower().removesuffix(".gz")).stem
    beside = {path.name.lower(): path for path in solution.parent.glob("*") if path != solution}
    for suffix in (".dat", ".dat.gz", ".xlsx", ".xls", ".ods"):
        if stem + suffix in beside:
            return load(beside[stem + suffix])
    if stem in entries():
        return load(stem)
    raise InputError(
        f"{solution}: cannot tell which instance it solves, as there is no {stem}.dat beside it "
        "or in the catalogue; name one with instances=NAME"
    )


def _fault(instance: Instance, locations: list[int]) -> str | None:
    if len(locations) not in (instance.facilities, instance.n):
        return f"it has {len(locations)} entries, for {instance.facilities} facilities"
    base = 0 if 0 in locations and instance.n not in locations else 1
    allowed = range(base, instance.n + base)
    for index, location in enumerate(locations, start=1):
        if location not in allowed:
            return f"entry {index} is {location}, outside {allowed[0]} to {allowed[-1]}"
    location, count = Counter(locations).most_common(1)[0]
    return f"it is not a permutation, as {location} appears {count} times" if count > 1 else None


def _readings(n: int, locations: list[int]) -> Iterator[tuple[str, Permutation]]:
    """Each way to read the entries. QAPLIB's own convention comes first."""
    for base in (1, 0):
        permutation = np.array(locations) - base
        if permutation.min() >= 0 and permutation.max() < n:
            yield f"the location of each facility, {base}-based", permutation
            if len(permutation) == len(set(locations)) == n:
                yield f"{_INVERSE}, {base}-based", np.argsort(permutation)


def _agrees(cost: int | float, stated: int | float) -> bool:
    """Exactly for integers. A float's stated cost may be rounded to some decimals."""
    if isinstance(cost, int):
        return cost == stated
    rounded = stated % 1 != 0 and any(round(cost, digits) == stated for digits in range(1, 12))
    return rounded or math.isclose(cost, stated, rel_tol=1e-9)


def _standing(cost: int | float, best: int | float) -> str:
    if _agrees(cost, best):
        return "That equals the best known cost."
    if cost < best:
        return f"That is below the best known cost, {best}."
    gap = f"{100 * (cost - best) / abs(best):.3g}% " if best else ""
    return f"That is {gap}above the best known cost, {best}."


def read_layout(path: Path, *sides: Side) -> list[tuple[str, str]] | None:
    """Facilities with their locations, by name. None if the file is not such a table."""
    sheets = read_sheets(path)
    if found := find_layout(sheets, *sides):
        return found[1]
    if not any(sheet.separator for sheet in sheets):
        raise InputError(f"{path}: no sheet has a column of facilities and one of locations")
    return None


def find_layout(
    sheets: Sequence[Sheet], *sides: Side
) -> tuple[Table, list[tuple[str, str]]] | None:
    for table in (sheet.table for sheet in sheets if not sheet.hidden):
        if found := _columns(table, *sides):
            first, columns = found
            rows = [cells for _, cells in table.labelled(first)]
            pairs = [(*map(_entry, [row] * 2, columns, sides),) for row in rows]
            pairs = [pair for pair in pairs if all(pair) or sides[0].find(pair[0]) is not None]
            table.use(range(max(first - 1, 0), table.height), columns, "labels")
            return table, [(who, where) for who, where in pairs]
    return None


def _entry(cells: list[str], column: int, side: Side) -> str:
    """A cell, without the apostrophe that a report puts before a label that is like a formula."""
    cell = cells[column]
    return cell if side.find(cell) is not None else cell.removeprefix("'")


def _columns(table: Table, facilities: Side, locations: Side) -> tuple[int, list[int]] | None:
    """The first row of pairs, and the columns of the facilities and of the locations."""
    head = [(number, cells) for number, cells in table.head if sum(map(bool, cells)) > 1]
    for number, cells in head:
        if set(_HEADER) <= set(words := [cell.casefold() for cell in cells]):
            return number + 1, [words.index(word) for word in _HEADER]
    if len(head) < 2 or all(is_numeral(cell) for _, cells in head for cell in cells if cell):
        return None

    def known(side: Side, column: int) -> list[int]:
        return [at for at, cells in head if side.find(_entry(cells, column, side)) is not None]

    width = range(max(len(cells) for _, cells in head))
    titles = [set(words_of(cell)) for cell in head[0][1]] + [set()] * len(width)

    def fitness(pair: tuple[int, ...]) -> tuple[int, int]:
        count = len(known(facilities, pair[0])) + len(known(locations, pair[1]))
        who, where = titles[pair[0]], titles[pair[1]]
        return count, bool(who & _WHO) + 2 * bool(where & _TODAY) + bool(where & _WHERE)

    ranked = sorted(permutations(width[:_MOST_COLUMNS], 2), key=fitness, reverse=True)
    who, where = ranked[0]
    rows = known(facilities, who)
    if all(map(is_numeral, facilities.labels)):  # Then only a whole table tells it from a `.sln`.
        is_whole = len(set(rows) & set(known(locations, where))) == facilities.count
    else:
        is_whole = 2 * len(rows) > min(facilities.count, len(head)) and len(rows) > 1
    if not is_whole or not (table.delimited or known(locations, where)):
        return None
    if fitness(ranked[0]) == fitness(ranked[1]):
        message = "its columns could be read two ways; use the headings facility and location"
        raise table.error(message, head[0][0])
    return rows[0], [who, where]
