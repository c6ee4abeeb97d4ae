"""A plant's rules and today's layout, from a user's indices or labels."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qapbench.core.errors import InputError
from qapbench.plant.instance import Plant, Rule, significant
from qapbench.plant.matrices import check_limits
from qapbench.problem import Options
from qapbench.qap.data.names import Pairs, Side, in_order
from qapbench.qap.io.check_solution import read_layout, read_plan


def with_rules(plant: Plant, options: Options) -> Plant:
    check_limits(plant.name, plant.n, plant.locations.count)
    current = options.get("current")
    if current is None and options.get("max_moves") is not None:
        raise InputError("max_moves needs today's layout; give current")
    return replace(
        plant,
        rules=[*dict.fromkeys([*plant.rules, *_rules(plant, options)])],
        current=None if current is None else plan_of(plant, current, "current"),
        alternatives=options.get("alternatives", 1),
    )


def plan_of(plant: Plant, given: Any, what: str) -> list[int]:
    """From a file, from `{department: location}`, or from the locations in order."""
    sides = plant.departments, plant.locations
    pairs: Pairs | None
    if isinstance(given, str | os.PathLike):
        what = str(path := Path(os.path.expanduser(given)))  # noqa: PTH111
        if (pairs := read_layout(path, *sides)) is None:
            pairs = enumerate(read_plan(path, plant.n, plant.locations.count, plant.cost))
    elif isinstance(given, Iterable):
        pairs = keyed(sides[0], given) if isinstance(given, Mapping) else enumerate(given)
    else:
        raise InputError(f"{what} must give each department's location, not {given!r:.40}")
    return in_order(*sides, pairs, what, may_share=True)


def keyed(side: Side, given: Mapping[Any, Any]) -> Pairs:
    """A pandas index that merely counts from 0 gives positions, unless those are the labels."""
    counts = [*given] == [str(at) for at in range(side.count)] and {*given} != {*side.labels}
    return enumerate(given.values()) if counts else given.items()


def _rules(plant: Plant, options: Options) -> Iterator[Rule]:
    """A department that is fixed at several locations may be at any of them."""
    for key in ("fixed", "forbidden"):
        if not isinstance(given := options.get(key) or {}, Mapping):
            raise InputError(f"{key} must map departments to locations, not {given!r:.60}")
        for name, places in given.items():
            where = plant.locations.indices(places, key)
            who = plant.departments.index(name, key)
            if not where and key == "fixed":
                raise InputError(f"fixed: {name} is given no location")
            if where:
                yield Rule(key, (who,), tuple(sorted(where)))
    for kind in ("apart", "near"):
        for *names, limit in options.get(kind) or ():
            if len(pair := {plant.departments.index(name, kind) for name in names}) < 2:
                raise InputError(f"{kind}: {names[0]} is paired with itself")
            yield Rule(kind, tuple(sorted(pair)), limit=float(significant(np.array(limit))))
    if (moves := options.get("max_moves")) is not None:
        yield Rule("max_moves", limit=moves)
