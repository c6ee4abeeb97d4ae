"""Gets a catalogue instance from the first source that has it intact."""

import io
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from qapbench.core.errors import InputError, unknown
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.catalogue import cache, debian, https
from qapbench.qap.io.catalogue.entries import Entry
from qapbench.qap.io.catalogue.generator import generate
from qapbench.qap.io.formats.dat import parse_dat, read_dat

_DOWNLOADS = {"debian", "https"}
_may_download = ContextVar("may_download", default=True)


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
    tried = "; ".join(f"{source} ({cause})" for source, cause in failures.items())
    raise InputError(
        f"cannot get {entry.name}: tried {tried or 'no source that could have it'}\n"
        f"put {entry.owner}'s {entry.name}.dat in {cache.folder()}, "
        "or in a folder named by QAPBENCH_DATA"
    )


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
    """Any layout of the right numbers will do here, since users bring these copies."""
    folders = [folder for folder in os.environ.get("QAPBENCH_DATA", "").split(os.pathsep) if folder]
    wanted = (f"{entry.name}.dat", f"{entry.name}.dat.gz")
    for folder in folders:
        for path in sorted(Path(folder).expanduser().glob("*")):
            if path.name.lower() in wanted:
                return read_dat(path)
    if folders:
        raise OSError(f"not in {os.pathsep.join(folders)}")
    return None


def _downloaded(entry: Entry, files: Mapping[str, bytes]) -> Instance:
    cache.keep(files)
    if not cache.is_intact(entry, files.get(entry.name, b"")):
        raise OSError("no file with the right checksum")
    return _parsed(entry, files[entry.name])


def _parsed(entry: Entry, content: bytes) -> Instance:
    return parse_dat(io.StringIO(content.decode(), newline=None), f"{entry.name}.dat")


# A source gives None if it does not apply, and raises if it fails.
_SOURCES: dict[str, Callable[[Entry], Instance | None]] = {
    "data": _from_data,
    "cache": lambda entry: _parsed(entry, cache.read(entry)),
    "generator": lambda entry: generate(entry.name),
    "debian": lambda entry: _downloaded(entry, debian.download()) if entry.in_qaplib else None,
    "https": lambda entry: _downloaded(entry, {entry.name: https.download(entry)}),
}

# Downloads that failed where a later source worked. They go last, not to be waited for each time.
_bypassed: set[str] = set()
