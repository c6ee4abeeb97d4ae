"""An experiment and its solver entries, parsed from a config's plain data and validated."""

import math
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import PurePath
from typing import Any, Self

from qapbench.core.errors import InputError
from qapbench.core.keys import mapping, names
from qapbench.core.parameters import Parameter, Range, number
from qapbench.core.run import Reference
from qapbench.core.stop import STOP_KEYS
from qapbench.plugins.live_function import live_reference

_REPEATS = Parameter("repeats", 1, number(int, Range(1, math.inf)))


@dataclass(frozen=True)
class Entry:
    """One strategy, over a grid of its parameters, on some instances."""

    reference: Reference
    grid: Mapping[str, tuple[Any, ...]]
    """The values of each parameter that is set. A fixed parameter has one."""
    instances: tuple[str, ...]
    repeats: int
    stop: Mapping[str, Any]

    @classmethod
    def parse(cls, item: object, shared: Mapping[str, Any]) -> Self:
        """An item of `solvers`. What it lacks of instances, repeats and stop is in `shared`."""
        given = mapping("a solver", {"name": item} if isinstance(item, str) else item)
        reference = _reference(*(given.pop(key, None) for key in ("name", "function", "command")))
        instances, repeats, stop = (
            given.pop(key, shared.get(key)) for key in ("instances", "repeats", "stop")
        )
        axes = mapping(f"{reference.name}: grid", given.pop("grid", None))
        for name, values in axes.items():
            if name in given:
                raise InputError(f"{reference.name}: {name} is both fixed and in the grid")
            if not isinstance(values, list) or not values:
                raise InputError(f"{reference.name}: grid.{name} must be a list, such as [1, 2]")
        grid = {name: (value,) for name, value in given.items()}
        return cls(
            reference,
            grid | {name: tuple(values) for name, values in axes.items()},
            names("instances", instances),
            _REPEATS.validate(repeats, reference.name),
            mapping("stop", stop, STOP_KEYS),
        )

    @property
    def grid_size(self) -> int:
        return math.prod(map(len, self.grid.values()))

    def settings(self) -> list[dict[str, Any]]:
        """The points of the grid."""
        return [dict(zip(self.grid, point, strict=True)) for point in product(*self.grid.values())]

    def as_dict(self) -> dict[str, Any]:
        """The data that `parse` would read as this entry."""
        reference = self.reference
        version = {} if reference.pins.version is None else {"version": (reference.pins.version,)}
        data = {
            "name": reference.name,
            "function": reference.function,
            "command": list(reference.command or ()),
            "grid": {name: list(values) for name, values in (version | {**self.grid}).items()},
            "instances": list(self.instances),
            "repeats": self.repeats,
        }
        return {key: value for key, value in data.items() if value} | {"stop": dict(self.stop)}


@dataclass(frozen=True)
class Experiment:
    entries: tuple[Entry, ...]
    seed: int = 0
    relabel: bool = False
    timeout: float | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    """The problems' own keys that differ from their defaults."""


def _reference(name: object, function: object, command: object) -> Reference:
    try:
        words = names("command", shlex.split(command) if isinstance(command, str) else command)
    except ValueError as error:
        raise InputError(f"solver command: {error}") from None
    if function is not None and words:
        raise InputError("a solver has a function or a command, not both")
    if callable(function):
        return live_reference(None if name is None else str(name), function)
    if name is None and function is not None:
        name = str(function).rpartition(":")[2]
    if name is None and words:
        name = PurePath(words[0]).stem
    if not isinstance(name, str | int) or name == "":
        raise InputError("each solver needs one name, as in `- name: tabu`")
    return Reference(str(name), None if function is None else str(function), words or None)
