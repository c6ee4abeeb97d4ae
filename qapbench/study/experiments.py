"""Finds and reads experiment files: the user's in ./experiments, then the package's."""

import logging
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from qapbench.core.errors import InputError, unknown
from qapbench.core.keys import mapping, names
from qapbench.core.stop import STOP_KEYS
from qapbench.files.text import open_text, without_marks
from qapbench.runner.experiment import Entry
from qapbench.study.saved_config import jobs_in
from qapbench.study.schema import schema

_log = logging.getLogger(__name__)
_SUFFIXES = (".yaml", ".yml")
_HINTS = {
    "undefined alias": "put quotes round a value that starts with *",
    "mapping values": "check the indentation, and put quotes round a value that holds a colon",
    "character '\\t'": "indent with spaces, not tabs",
    "character '`'": "remove Markdown's fence",
    "another document": "a file holds one experiment",
}


def packaged(name: str) -> Path:
    """`conf` or `experiments`: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def experiment_files() -> dict[str, Path]:
    folders = (packaged("experiments"), Path("experiments"))
    files = (file for folder in folders for file in sorted(folder.glob("[!.]*")))
    return {file.stem: file for file in files if file.suffix.lower() in _SUFFIXES}


def find_experiment(name: str) -> Path:
    """By its name, or by the path of its file."""
    path, files = Path(name).expanduser(), experiment_files()
    if path.suffix.lower() in _SUFFIXES:
        if path.is_file():
            return path
        name = path.stem if path.name == name else name
    if name not in files:
        raise unknown("experiment", name, files)
    return files[name]


def read_experiment(path: Path) -> list[dict[str, Any]]:
    """The file's keys, with any plain `solver` turned into `solvers`.

    There is one set of keys, unless the file is the saved config of a sweep.
    """
    text = _read(path)
    try:
        data = _parse(text)
        if isinstance(data, dict) and all(
            "experiment" in job and "backend" in job for job in jobs_in(data)
        ):
            return [_as_saved(job, path) for job in jobs_in(data)]
        return [_checked(data, text)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _as_saved(job: dict[str, Any], path: Path) -> dict[str, Any]:
    """A saved config goes on in its own folder, wherever that now is, and on this machine."""
    name, _ = job.pop("experiment", None), job.pop("backend", None)
    if (path.parent / "runs").is_dir():
        job["output"] = str(path.parent)
    return _checked(job, None) | {"experiment": name}


def _checked(given: object, text: str | None) -> dict[str, Any]:
    """`text` is that of a file which a user wrote, and in which labels may lack their quotes."""
    keys = {name: key for name, key in schema().items() if key.in_files}
    if not (data := mapping("experiment", given, [*keys, "defaults"])):
        raise InputError("the file is empty")
    for name in data.keys() & keys.keys():
        if keys[name].form == "labels" and text:  # A label such as 1.10 or no must stay text.
            data[name] = data[name] and yaml.load(text, yaml.BaseLoader)[name]
        elif keys[name].form == "labels":
            _refuse_quoted_indices(name, data[name])
        elif keys[name].form == "list":
            names(name, data[name])
        elif keys[name].parts and keys[name].form is None:
            for part in mapping(name, data[name], STOP_KEYS if name == "stop" else None):
                if keys[name].parts.get(part) == "labels" and text and data[name][part]:
                    data[name][part] = yaml.load(text, yaml.BaseLoader)[name][part]
    if solver := _solver(data.pop("solver", None), data.pop("defaults", [])):
        if "solvers" in data:
            raise InputError("give solver or solvers, not both")
        data["solvers"] = [solver]
    if not isinstance(data.get("solvers", []), list):
        raise InputError("solvers must be a list, with a `- name: ...` for each")
    for item in data.get("solvers", []):
        Entry.parse(item, {"repeats": 1} | data)
    return data


def _refuse_quoted_indices(key: str, placements: object) -> None:
    """Older saved configs have quotes round every key, even one that was an index from 0."""
    for who, where in placements.items() if isinstance(placements, dict) else ():
        first = where[0] if isinstance(where, list) and where else where
        if isinstance(who, str) and who.isdecimal() and isinstance(first, int):
            raise InputError(
                f"{key}: '{who}' may be an index or a label; for an index from 0, remove its "
                "quotes, and for a label, give its location by label too"
            )


def _read(path: Path) -> str:
    with open_text(path) as stream:
        text = without_marks(stream.read())
        if not stream.encoding.startswith("utf") or "\ufffd" in text:
            _log.warning("%s is not UTF-8; read as %s, which is a guess", path, stream.encoding)
    return text.replace("\xa0", " ")  # Text copied from a web page has no-break spaces.


def _parse(text: str) -> object:
    """OmegaConf reads it, and so 1e6 is a number and no key may come twice."""
    try:
        if not isinstance(yaml.compose(text, yaml.SafeLoader), yaml.MappingNode | None):
            raise InputError("an experiment is made of `key: value` lines")
        return OmegaConf.to_container(OmegaConf.create(text))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        hint = next(
            (f"; {hint}" for sign, hint in _HINTS.items() if sign in str(error.problem)), ""
        )
        raise InputError(f"{place}{error.problem}{hint}") from None
    except (yaml.YAMLError, OmegaConfBaseException, ValueError, RecursionError) as error:
        raise InputError(str(error).partition("\n")[0]) from None


def _solver(solver: object, defaults: object) -> dict[str, Any]:
    """Hydra's way to choose one, `defaults: [{override /solver: tabu}]`, is understood too."""
    entry = mapping("solver", {"name": solver} if isinstance(solver, str) else solver)
    for item in defaults if isinstance(defaults, list) else [defaults]:
        match item:
            case {"override /solver": name} | {"/solver": name}:
                entry.setdefault("name", name)
            case "_self_":
                pass
            case _:
                raise InputError(f"defaults may only choose the solver, but holds {item!r}")
    return entry
