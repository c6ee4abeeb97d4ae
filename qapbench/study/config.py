"""The one merge: the defaults, then the experiment file, and then what the user has given."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from qapbench.core.errors import InputError
from qapbench.core.keys import mapping
from qapbench.plugins.loading import installed
from qapbench.registry import problems_keys
from qapbench.study.experiments import find_experiment, packaged, read_experiment
from qapbench.study.schema import schema

Place = tuple[str, ...]
"""A key with its parts, as ("stop", "seconds") is `stop.seconds`."""


@dataclass(frozen=True)
class Config:
    values: dict[str, Any]
    """The checked value of every key."""
    given: Collection[Place]
    """What the user has set."""
    file: Path | None
    written: Mapping[str, Any]
    """The keys of the experiment file."""

    @property
    def name(self) -> str | None:
        """The experiment's. A saved config has that of the experiment which it came from."""
        name = self.written.get("experiment", self.file and self.file.stem)
        return None if name is None else str(name)

    def gives(self, *place: str) -> bool:
        """Whether the user has set this key, or a part of it."""
        return any(each[: len(place)] == place for each in self.given)

    @property
    def options(self) -> dict[str, Any]:
        """The problems' own keys that differ from their defaults."""
        keys, values = problems_keys(), self.values
        return {name: values[name] for name in keys if values[name] != keys[name].default}


def merge(given: Mapping[Place, Any], referring: Collection[Place] = ()) -> list[Config]:
    """One config, or one for each job of a saved sweep.

    `output` may refer to other keys, as in `out/${seed}`, and so may the places `referring`.
    """
    name = given.get(("experiment",))
    file = None if name is None else find_experiment(name)
    return [
        _merged(given, referring, file, keys) for keys in (read_experiment(file) if file else [{}])
    ]


def _merged(
    given: Mapping[Place, Any],
    referring: Collection[Place],
    file: Path | None,
    written: dict[str, Any],
) -> Config:
    settings = places_of(written) | dict(given)
    referring = [at for at in (("output",), *referring) if "${" in str(settings.get(at))]
    if referring:
        literal = {at: escaped(value) for at, value in given.items() if at not in referring}
        literal["experiment",] = file and file.stem
        settings |= _resolved(_nested(settings | literal), referring)
    values = _nested(settings)
    checked = {name: key.parse(values[name]) for name, key in schema().items()}
    return Config(checked, given.keys(), file, written)


def places_of(keys: Mapping[str, Any]) -> dict[Place, Any]:
    """A key that has parts, such as `stop`, sets only those parts that it names."""
    places: dict[Place, Any] = {}
    for name, value in keys.items():
        if (key := schema()[name]).parts:
            parts = {"name": value} if key.form == "name" and isinstance(value, str) else value
            places |= {(name, part): item for part, item in mapping(name, parts).items()}
        else:
            places[name,] = value
    return places


def escaped(value: Any) -> Any:
    """The value as plain data, in which OmegaConf finds no reference to another key."""
    if isinstance(value, Mapping):
        return {key: escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(escaped, value))
    if isinstance(value, int | float | None):
        return value
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", str(value))


def _nested(settings: Mapping[Place, Any]) -> dict[str, Any]:
    """The defaults with each setting put in its place."""
    values = {name: key.default for name, key in schema().items()}
    for (*parents, leaf), value in settings.items():
        node = values
        for parent in parents:  # Each is copied, as it may be a default or the user's own.
            node[parent] = dict(node[parent]) if isinstance(node.get(parent), Mapping) else {}
            node = node[parent]
        node[leaf] = value
    values["solver"] = _solver_defaults(values["solver"]) | values["solver"]
    return values


def _solver_defaults(solver: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults of a built-in strategy, from `conf/solver`, except those that a grid sets."""
    name, files = str(solver.get("name")), (packaged("conf") / "solver").glob("*.yaml")
    file = next((file for file in files if file.stem == name), None)
    if file is None or solver.get("function") or solver.get("command") or name in installed():
        return {}
    grid = mapping(f"{name}: grid", solver.get("grid"))
    return {key: item for key, item in yaml.safe_load(file.read_bytes()).items() if key not in grid}


def _resolved(values: dict[str, Any], places: Collection[Place]) -> dict[Place, Any]:
    from hydra.core.utils import setup_globals  # It is slow to load, and brings `${now:%H-%M}`.

    setup_globals()
    choices = {key: values[key].get("name") for key in ("solver", "backend")}
    hydra = {"job": {"name": "qapbench"}, "runtime": {"cwd": str(Path.cwd()), "choices": choices}}
    try:
        tree = OmegaConf.create(values | {"hydra": hydra})
        found = {place: reduce(getitem, place, tree) for place in places}
        return {
            place: OmegaConf.to_container(item, resolve=True) if OmegaConf.is_config(item) else item
            for place, item in found.items()
        }
    except OmegaConfBaseException as error:
        raise InputError(f"cannot fill in {error.full_key}: {str(error).splitlines()[0]}") from None
