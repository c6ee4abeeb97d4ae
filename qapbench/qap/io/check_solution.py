"""Verifies a solution file against its instance, for `task=check`."""

import math
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError, listed
from qapbench.qap.data.constraints import constraints_of
from qapbench.qap.data.instance import Instance, Permutation
from qapbench.qap.data.names import sides_of
from qapbench.qap.io.catalogue.entries import entries
from qapbench.qap.io.formats.layout import read_layout
from qapbench.qap.io.formats.sln import read_sln
from qapbench.qap.io.load import load

_INVERSE = "the inverse permutation (the facility at each location)"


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
    if (layout := read_layout(path, instance)) is not None:
        cost = instance.cost(layout)
        lines = [f"{path}: a valid solution of {instance.name}", f"It costs {cost}."]
        lines += [] if instance.best_known is None else [_standing(cost, instance.best_known)]
        return _held_to_constraints(
            instance, Verdict(True, "\n".join(lines), cost, np.array(layout))
        )
    stated, locations = read_sln(path, {instance.facilities, instance.n})
    if fault := _fault(instance, locations):
        return Verdict(False, f"{path}: not a solution of {instance.name}: {fault}")
    permutations = dict(_readings(instance, locations))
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
    if instance.best_known is not None:
        lines.append(_standing(cost, instance.best_known))
    verdict = Verdict(bool(agreeing), "\n".join(lines), cost, permutations[form])
    return _held_to_constraints(instance, verdict)


def _held_to_constraints(instance: Instance, verdict: Verdict) -> Verdict:
    assert verdict.permutation is not None
    if not (breakers := constraints_of(instance).breakers(verdict.permutation)):
        return verdict
    names = listed([sides_of(instance)[0].labels[at] for at in breakers])
    return replace(
        verdict,
        ok=False,
        explanation=f"{verdict.explanation}\nBut it breaks the constraints on {names}.",
    )


def read_current(instance: Instance, path: object) -> Permutation:
    """Today's layout, in any form that `check` reads. It may break the constraints."""
    if (verdict := check(instance, str(path))).permutation is None:
        raise InputError(verdict.explanation)
    return verdict.permutation[: instance.facilities]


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
    return f"it is no permutation, as {location} appears {count} times" if count > 1 else None


def _readings(instance: Instance, locations: list[int]) -> Iterator[tuple[str, Permutation]]:
    """Each way to read the entries. QAPLIB's own convention comes first."""
    for base in (1, 0):
        permutation = np.array(locations) - base
        if permutation.min() >= 0 and permutation.max() < instance.n:
            yield f"the location of each facility, {base}-based", permutation
            if len(permutation) == instance.n:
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
