"""The files of a report, in a folder that another command may be writing to as well."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Set
from contextlib import suppress
from pathlib import Path

from qapbench.files.writing import replace_file
from qapbench.report.document import File

_LIST = ".report-files"
_LISTED = re.compile(r"\w[\w.+-]*\.(csv|md|tex|png|pdf)")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_STEM = 50


def file_stem(name: str) -> str:
    """A file name that is safe on any system. A name that had to change gains a hash of itself."""
    stem = re.sub(r"[^\w.+-]+", "_", name).strip("._+-")[:_LONGEST_STEM]
    if stem == name and stem and not _DEVICE.match(stem):
        return stem
    mark = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
    return f"{stem.replace('.', '_')}-{mark}".lstrip("-")


def distinct_stems(names: Mapping[str, str]) -> dict[str, str]:
    """For each name and the stem wanted for it, a stem that is unique even if case is ignored."""
    alike = Counter(wanted.casefold() for wanted in names.values())
    # A name that ends in a space has to change, and so gains the hash that keeps it apart.
    return {
        name: file_stem(wanted if alike[wanted.casefold()] == 1 else f"{name} ")
        for name, wanted in names.items()
    }


def remove_outdated(folder: Path, file: File) -> None:
    """Removes what `file` outdates, if it is about to replace a file with other content."""
    with suppress(FileNotFoundError):
        content = (
            file.content.encode(errors="replace") if isinstance(file.content, str) else file.content
        )
        if file.outdates and (folder / file.path).read_bytes() != content:
            for path in file.outdates:
                (folder / path).unlink(missing_ok=True)


def remove_stale(folder: Path, current: Set[str]) -> None:
    """Removes the last report's tables and figures that are not `current`, and no other file."""
    with suppress(FileNotFoundError):
        earlier = (folder / _LIST).read_text(encoding="utf-8", errors="replace").split()
        for name in filter(_LISTED.fullmatch, set(earlier) - current):
            (folder / name).unlink(missing_ok=True)
    replace_file(folder / _LIST, "".join(f"{name}\n" for name in sorted(current)))
