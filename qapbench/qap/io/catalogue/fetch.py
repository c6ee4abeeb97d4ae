"""Gets a catalogue instance from the first source that has it intact."""

import hashlib
import io
import math
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from qapbench.core.errors import InputError, unknown
from qapbench.files.writing import replace_file
from qapbench.qap.data.instance import Instance, Matrix
from qapbench.qap.io.catalogue.downloads import from_debian, from_the_web
from qapbench.qap.io.catalogue.entries import Entry, entries
from qapbench.qap.io.formats.dat import parse_dat, read_dat

_DOWNLOADS = {"debian", "https"}
_may_download = ContextVar("may_download", default=True)

# Files that could not be written. With a read-only cache, a process still downloads only once.
_unwritten: dict[Path, bytes] = {}

# For Taillard's instances.
_MODULUS, _MULTIPLIER, _SEED = 2**31 - 1, 16807, 123456789
_FLOW_DRAWN_FIRST = (50, 100)
_BLACK_CELLS = {64: 13, 256: 92}


def fetch(entry: Entry) -> Instance:
    failures: dict[str, str] = {}
    for source in sorted(_order(), key=_bypassed.__contains__):
        try:
            instance = _SOURCES[source](entry)
        except (OSError, InputError) as error:
            failures[source] = str(error)
            continue
        if instance is None:
            continue
        if not entry.describes(instance):
            failures[source] = f"its numbers are not {entry.owner}'s"
            continue
        _bypassed.update(failures.keys() & _DOWNLOADS)
        instance.name, instance.best_known = entry.name, entry.best_known
        return instance
    raise _unavailable(entry, f"{entry.name}.dat", failures)


def fetch_file(entry: Entry, name: str) -> bytes:
    """For another problem's collection, whose files are known by their checksums alone."""
    failures: dict[str, str] = {}
    folders = {"data": _data_folders(), "cache": [cache_folder()]}
    for source in _order():
        for path in (folder / name for folder in folders.get(source, ())):
            if path.is_file() and _is_intact(entry, content := path.read_bytes()):
                return content
            failures[source] = f"{path} is corrupt" if path.is_file() else "not there"
        if source == "https":
            try:
                content = from_the_web(entry)
            except OSError as error:
                failures[source] = str(error)
                continue
            with suppress(OSError):
                replace_file(cache_folder() / name, content)
            return content
    raise _unavailable(entry, name, failures)


def _unavailable(entry: Entry, file: str, failures: Mapping[str, str]) -> InputError:
    tried = "; ".join(f"{source} ({cause})" for source, cause in failures.items())
    return InputError(
        f"cannot get {entry.name}: tried {tried or 'no source that could have it'}\n"
        f"put {entry.owner}'s {file} in {cache_folder()}, or in a folder named by QAPBENCH_DATA"
    )


def _data_folders() -> list[Path]:
    names = os.environ.get("QAPBENCH_DATA", "").split(os.pathsep)
    return [Path(name).expanduser() for name in names if name]


def _order() -> list[str]:
    names = os.environ.get("QAPBENCH_SOURCES", "").lower().replace(",", " ").split()
    for name in names:
        if name not in _SOURCES:
            raise unknown("source in QAPBENCH_SOURCES", name, _SOURCES)
    return [name for name in names or _SOURCES if _may_download.get() or name not in _DOWNLOADS]


@contextmanager
def without_downloads() -> Iterator[None]:
    token = _may_download.set(False)
    try:
        yield
    finally:
        _may_download.reset(token)


def _from_data(entry: Entry) -> Instance | None:
    """From the folders in QAPBENCH_DATA. A user's copy needs the right numbers, but no checksum."""
    folders = _data_folders()
    wanted = (f"{entry.name}.dat", f"{entry.name}.dat.gz")
    for folder in folders:
        for path in sorted(folder.glob("*")):
            if path.name.lower() in wanted:
                return read_dat(path)
    if folders:
        raise OSError(f"not in {os.pathsep.join(map(str, folders))}")
    return None


def cache_folder() -> Path:
    """Honours XDG_CACHE_HOME on every system."""
    base = os.environ.get("XDG_CACHE_HOME", "").strip()
    return (Path(base, "qapbench") if base else user_cache_path("qapbench")) / "qaplib"


def _is_intact(entry: Entry, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == entry.checksum


def _from_cache(entry: Entry) -> Instance:
    """Raises OSError if the file is absent or corrupt."""
    path = cache_folder() / f"{entry.name}.dat"
    if path in _unwritten:
        return _parsed(entry, _unwritten[path])
    if not path.is_file():
        raise OSError("not there")
    if not _is_intact(entry, content := path.read_bytes()):
        raise OSError(f"{path.name} is corrupt")
    return _parsed(entry, content)


def _downloaded(entry: Entry, files: Mapping[str, bytes]) -> Instance:
    """Caches all the files that match the catalogue, and reads the one that is wanted."""
    for name, content in files.items():
        if name in entries() and _is_intact(entries()[name], content):
            path = cache_folder() / f"{name}.dat"
            try:
                replace_file(path, content)
            except OSError:
                _unwritten[path] = content
    if not _is_intact(entry, files.get(entry.name, b"")):
        raise OSError("no file with the right checksum")
    return _parsed(entry, files[entry.name])


def _parsed(entry: Entry, content: bytes) -> Instance:
    return parse_dat(io.StringIO(content.decode(), newline=None), f"{entry.name}.dat")


def _generated(name: str) -> Instance | None:
    """One of Taillard's tai*a and tai*c, made from its definition. None for any other name."""
    if not (parts := re.fullmatch(r"tai(\d+)([ac])", name)):
        return None
    return Instance(*(_uniform if parts[2] == "a" else _grey_pattern)(int(parts[1])))


def _uniform(n: int) -> tuple[Matrix, Matrix]:
    """Two symmetric matrices of 0 to 99, from Park and Miller's minimal standard generator."""
    state, draws = _SEED, []
    for _ in range(n * (n - 1)):
        state = state * _MULTIPLIER % _MODULUS
        draws.append(100 * state // _MODULUS)
    upper = np.zeros((2, n, n), dtype=np.int64)
    upper[:, *np.triu_indices(n, 1)] = np.reshape(draws, (2, -1))
    first, second = upper + upper.transpose(0, 2, 1)
    return (first, second) if n in _FLOW_DRAWN_FIRST else (second, first)


def _grey_pattern(n: int) -> tuple[Matrix, Matrix]:
    """Black cells on a square torus, which repel each other by the inverse square of distance."""
    side = math.isqrt(n)
    black = np.arange(n) < _BLACK_CELLS[n]
    cells = np.array(np.divmod(np.arange(n), side))
    apart = np.abs(cells[:, :, None] - cells[:, None, :])
    squared = (np.minimum(apart, side - apart) ** 2).sum(axis=0)
    repulsion = np.divide(100_000, squared, out=np.zeros((n, n)), where=squared > 0)
    return np.outer(black, black), np.rint(repulsion)


# A source gives None if it does not apply, and raises if it fails.
_SOURCES: dict[str, Callable[[Entry], Instance | None]] = {
    "data": _from_data,
    "cache": _from_cache,
    "generator": lambda entry: _generated(entry.name),
    "debian": lambda entry: _downloaded(entry, from_debian()) if entry.in_qaplib else None,
    "https": lambda entry: _downloaded(entry, {entry.name: from_the_web(entry)}),
}

# Downloads that failed where a later source worked. They are tried last, to save the wait.
_bypassed: set[str] = set()
