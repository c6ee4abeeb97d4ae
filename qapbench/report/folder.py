"""The files of a report, in a folder that another command may be writing to as well."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from qapbench.files.writing import replace_file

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


class ReportFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._current: set[str] = set()

    def write(self, name: str, content: str | bytes) -> None:
        replace_file(self.path / name, content)

    def write_exhibit(self, name: str, suffix: str, content: str | bytes) -> None:
        """Writes a table or a figure, which lasts until a report that lacks it."""
        self._current.add(file_stem(name) + suffix)
        self.write(file_stem(name) + suffix, content)

    def remove_stale(self) -> None:
        """Removes the earlier report's exhibits that this one lacks, and no other file."""
        with suppress(FileNotFoundError):
            earlier = (self.path / _LIST).read_text(encoding="utf-8", errors="replace").split()
            for name in filter(_LISTED.fullmatch, set(earlier) - self._current):
                (self.path / name).unlink(missing_ok=True)
        self.write(_LIST, "".join(f"{name}\n" for name in sorted(self._current)))
