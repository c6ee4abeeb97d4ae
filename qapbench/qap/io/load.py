"""From what a user types to instances: catalogue names, patterns, named sets and paths."""

import glob
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError, unknown
from qapbench.files.choices import Choices
from qapbench.files.foreign import naming_foreign
from qapbench.files.text import open_text
from qapbench.files.variables import holds_variables
from qapbench.files.workbooks import is_workbook
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.catalogue.entries import Entry, entries, qaplib
from qapbench.qap.io.catalogue.fetch import fetch
from qapbench.qap.io.formats.dat import read_own_dat
from qapbench.qap.io.formats.scanner import Numbers, scan
from qapbench.qap.io.formats.stacks import are_arrays, read_member, stack_size
from qapbench.qap.io.generation import counted, from_spec, is_generated_spec
from qapbench.qap.io.generation.kinds import KINDS
from qapbench.qap.io.spreadsheet.coordinates import METRICS
from qapbench.qap.io.spreadsheet.read import Tables

_QAPLIB_SETS: dict[str, Callable[[Entry], bool]] = {
    "qaplib": lambda entry: True,
    "proved": lambda entry: entry.proved,
    "unproved": lambda entry: not entry.proved,
}
_COLLECTIONS = ("drezner", "palubeckis", "taillard_e")
_HARDEST = [f"tai{n}a" for n in (40, 50, 60, 80, 100)] + [
    f"tai{n}b" for n in (50, 60, 80, 100, 150)
]
_HARDEST += ["sko72", "sko81", "sko90", *(f"sko100{x}" for x in "abcdef"), "wil100", "tho150"]
SETS = (*_QAPLIB_SETS, "hardest", *_COLLECTIONS)


def load(
    name_or_path: str | os.PathLike[str],
    *,
    metric: str = "manhattan",
    read: Mapping[str, Any] | None = None,
) -> Instance:
    """Load a public instance by its name, or one of your own by its path.

    Public data are fetched on first use, and then kept in a cache. :doc:`/files` describes
    their sources and the file formats.

    Parameters
    ----------
    name_or_path : str or os.PathLike
        A name in the catalogue, in any letter case, or a generated instance such as
        `mesh:n=400:seed=1`. Or the path of a file in QAPLIB's format, of a workbook, or of two CSV
        files joined as `flow.csv+distance.csv`. A string that is one of QAPLIB's names means that
        instance, whatever files exist. Any other string that names a file means the file.
    metric : {"manhattan", "euclidean"}, default "manhattan"
        How distances follow from coordinates, if the locations are given by those.
    read : dict, optional
        Settles what a file leaves open. `flow` and `distance` name a sheet, a range or a variable;
        `amount` names the column of a list's amounts; and `where` gives the values, by heading,
        that a row must have to count.

    Returns
    -------
    Instance
        The instance. One from the catalogue comes with its best-known cost.

    Raises
    ------
    ValueError
        If there is no such name or file, or if the file cannot be read as an instance. The message
        names the cause.

    Examples
    --------
    >>> import qapbench
    >>> qapbench.load("tai12a")
    <Instance 'tai12a', n=12, int64, best_known=224416>

    A file in QAPLIB's format holds n, the flows and the distances:

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plant.dat")
    ...     _ = path.write_text("2   0 3 1 0   0 5 5 0")
    ...     qapbench.load(path)
    <Instance 'plant', n=2, int64>
    """
    if not isinstance(name_or_path, str | os.PathLike):
        raise InputError(f"an instance is a name or a path, not {name_or_path!r:.40}")
    if metric not in METRICS:
        raise unknown("metric", metric, METRICS)
    spec, choices = os.fspath(name_or_path), Choices.checked(read)
    entry = entries().get(spec.strip().lower()) if isinstance(name_or_path, str) else None
    paths = _files(spec)
    if entry and (entry.in_qaplib or not paths):
        return fetch(entry)
    if member := _member_of_a_stack(spec):
        return read_member(*member, choices)
    if size := stack_size(paths):
        raise InputError(f"{spec} stands for {size} instances; for the first, write {spec}#0")
    if not paths:
        if isinstance(name_or_path, str) and is_generated_spec(spec):
            return from_spec(spec)
        raise _not_found(spec)
    instance = _read_files(paths, metric, choices)
    instance.name = name_of(paths)
    if entry := entries().get(instance.name.lower()):
        if entry.describes(instance):
            instance.best_known = entry.best_known
            instance.name = entry.name if entry.in_qaplib else instance.name
        elif entry.in_qaplib:
            # The numbers differ, so reports must not show it under QAPLIB's name.
            instance.name = paths[0].name if paths[0].suffix else f"{instance.name} (file)"
    return instance


def expand(spec: str) -> list[str]:
    """Turns a name, path, set or pattern into arguments for `load`, one for each instance.

    They are in natural order. If there would be none, it raises an error. A name or a pattern is
    looked up first in QAPLIB, then among the user's files, and last in the other collections.
    """
    name = spec.strip().lower()
    if name in qaplib():
        return [name]
    if name in _QAPLIB_SETS:
        return [entry.name for entry in qaplib().values() if _QAPLIB_SETS[name](entry)]
    if size := stack_size(paths := _files(spec)):
        return [f"{spec}#{index}" for index in range(size)]
    if paths or name in entries() or _member_of_a_stack(spec):
        return [spec]
    if is_generated_spec(spec) and not _is_pattern(spec):
        return counted(spec)
    if name == "hardest":
        return [*_HARDEST]
    if name in _COLLECTIONS:
        return [entry.name for entry in entries().values() if entry.collection == name]
    if not _is_pattern(spec):
        raise _not_found(spec)
    if matches := _matches(spec):
        return matches
    raise InputError(f"the pattern {spec!r} matches no catalogue name and no file")


def _member_of_a_stack(spec: str) -> tuple[list[Path], int] | None:
    whole, _, index = spec.rpartition("#")
    is_member = re.fullmatch("[0-9]{1,18}", index) and are_arrays(paths := _files(whole))
    return (paths, int(index)) if is_member else None


def tables_named(spec: str) -> list[Path]:
    """The files that the entry names, if `load` would read them as tables."""
    paths = [] if spec.strip().lower() in qaplib() else _files(spec)
    return paths if paths and not stack_size(paths) and _are_tables(paths) else []


def name_of(paths: Sequence[Path]) -> str:
    return "+".join(map(_stem, paths))


def _read_files(paths: Sequence[Path], metric: str, choices: Choices) -> Instance:
    """Reads them in the format that their content shows, and logs how they were understood."""
    with naming_foreign(paths):
        if _are_tables(paths):
            instance, reading = Tables(paths, metric, choices).instance()
        else:
            instance, reading = read_own_dat(paths[0])
            unused = [f"metric={metric}"] * (metric != METRICS[0]) + ["read"] * (
                choices != Choices()
            )
            remarks = [f"{key} is not used, as there are no tables" for key in unused]
            reading = replace(reading, remarks=[*reading.remarks, *remarks])
    instance._reading = reading
    reading.log()
    return instance


def _are_tables(paths: Sequence[Path]) -> bool:
    tests = (holds_variables, is_workbook, _is_a_lone_table)
    return len(paths) > 1 or any(test(paths[0]) for test in tests)


def _is_a_lone_table(path: Path) -> bool:
    """Whether it is named as a CSV file, and does not begin with n as QAPLIB's format does."""
    if not path.name.lower().removesuffix(".gz").endswith((".csv", ".tsv")):
        return False
    with open_text(path) as stream:
        first = next((run for run in scan(stream, str(path)) if isinstance(run, Numbers)), None)
    return first is None or not (first.widths[0] == 1 or first.widths[0] <= 3 < len(first.widths))


def _stem(path: Path) -> str:
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _is_pattern(spec: str) -> bool:
    return any(sign in spec for sign in "*?[")


def _matches(pattern: str) -> list[str]:
    names = [name for name in entries() if fnmatchcase(name, pattern.strip().lower())]
    if in_qaplib := [name for name in names if name in qaplib()]:
        return in_qaplib
    paths = glob.glob(os.path.expanduser(pattern), recursive=True)  # noqa: PTH111, PTH207
    return sorted(filter(os.path.isfile, paths), key=_natural) or names


def _natural(text: str) -> list[str | int]:
    parts = re.split(r"([0-9]+)", text.lower())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _files(spec: str) -> list[Path]:
    """The files that `spec` joins with plus signs, or an empty list if they do not all exist.

    A file's own name may hold a plus sign too, so each way to split `spec` is tried.
    """
    if path := _file(spec):
        return [path]
    for plus in re.finditer(r"\+", spec):
        before, after = spec[: plus.start()].strip(), spec[plus.end() :].strip()
        if (first := _file(before)) and (others := _files(after)):
            return [first, *others]
    return []


def _file(text: str) -> Path | None:
    """The file that the text names, if there is one.

    It uses `os.path`, because `pathlib` raises an error for a very long name or an unknown ~user.
    """
    for candidate in (text, os.path.expanduser(text)):  # noqa: PTH111
        if os.path.exists(candidate) and not os.path.isdir(candidate):  # noqa: PTH110, PTH112
            return Path(candidate)
    return None


def _not_found(spec: str) -> InputError:
    if spec.lower() in SETS or (_is_pattern(spec) and _matches(spec)):
        return InputError(f"{spec!r} stands for a set of instances; load takes one")
    if os.path.isdir(spec):  # noqa: PTH112
        return InputError(f"{spec} is a folder; for its files, write {Path(spec, '*.dat')}")
    if (kind := spec.partition(":")[0].strip().lower()) in KINDS:
        return InputError(f"{spec}: a generated instance is written as in {kind}:n=400:seed=1")
    if not re.search(r"[./\\]", spec):
        return unknown("instance", spec, [*entries(), *SETS, *glob.glob("*.*")])  # noqa: PTH207
    parts = spec.split("+") if re.search(r"\.\w+ *\+", spec) else [spec]
    path = Path(next((part for part in parts if not _file(part.strip())), spec).strip())
    if entry := entries().get(path.stem.lower()):
        return InputError(f"{path}: no such file; for {entry.owner}'s, write {entry.name}")
    siblings = glob.glob(str(Path(glob.escape(str(path.parent)), "*")))  # noqa: PTH207
    nearest = get_close_matches(str(path), siblings, n=1, cutoff=0.8)
    return InputError(f"{path}: no such file" + "".join(f"; did you mean {p}?" for p in nearest))


def as_instance(given: object, caller: str) -> Instance:
    """What a public function was given: an instance, or a name or path to load."""
    if isinstance(given, Instance):
        return given
    if isinstance(given, str | os.PathLike):
        return load(given)
    kind = type(given).__name__
    raise InputError(f"{caller} needs a name, a path or an Instance(flow, distance), not {kind}")
