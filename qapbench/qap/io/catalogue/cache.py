"""The catalogue's own files, kept in the user's cache folder."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path

from platformdirs import user_cache_path

from qapbench.files.writing import replace_file
from qapbench.qap.io.catalogue.entries import Entry, entries

# What could not be written. With a read-only cache, a process still downloads only once.
_unwritten: dict[Path, bytes] = {}


def folder() -> Path:
    """Honours XDG_CACHE_HOME on every system."""
    base = os.environ.get("XDG_CACHE_HOME", "").strip()
    return (Path(base, "qapbench") if base else user_cache_path("qapbench")) / "qaplib"


def is_intact(entry: Entry, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == entry.checksum


def read(entry: Entry) -> bytes:
    """Raises OSError if the file is absent or corrupt."""
    path = folder() / f"{entry.name}.dat"
    if path in _unwritten:
        return _unwritten[path]
    if not path.is_file():
        raise OSError("not there")
    if not is_intact(entry, content := path.read_bytes()):
        raise OSError(f"{path.name} is corrupt")
    return content


def keep(files: Mapping[str, bytes]) -> None:
    """Stores the files that match the catalogue, replacing any that were there."""
    for name, content in files.items():
        if name in entries() and is_intact(entries()[name], content):
            path = folder() / f"{name}.dat"
            try:
                replace_file(path, content)
            except OSError:
                _unwritten[path] = content
