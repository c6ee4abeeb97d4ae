"""Records on disk. Each writer appends to a file of its own, so none needs a lock."""

import json
import logging
import os
import time
import uuid
from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.writing import replace_file
from qapbench.runner.record import LaterVersionError, Record, decode, encode
from qapbench.runner.roster import Roster

ORDER = itemgetter("instance", "solver", "repeat", "id")
RESUME = "The runs stored so far are kept, and the same command goes on from them."
_log = logging.getLogger(__name__)
_SHARED_FIELDS = ("problem", "instance", "digest", "solver", "parameters", "stop", "status")


class Store:
    """The records of an output folder, by id and instance name.

    Where a run was stored twice, the first good record counts, or else the latest failure. A run
    that is to be made anew is withdrawn: its line stays, but only a later `attempt` counts.
    """

    def __init__(self, folder: Path, kind: str = "runs", *, warn: bool = True) -> None:
        self.directory = folder / kind
        self.records: dict[tuple[str, str], Record] = {}
        stamp = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
        self._own_file = self.directory / f"{stamp}-{uuid.uuid4().hex[:12]}.jsonl"
        self._descriptor: int | None = None
        self._failed_write: InputError | None = None
        self._offsets: dict[str, int] = {}
        self._shared: dict[str, object] = {}
        self.attempts: dict[tuple[str, str], int] = {}
        """For each run that has been withdrawn, the first attempt that counts."""
        for file in self.directory.glob("*.withdrawn"):
            try:
                for run, instance, attempt in json.loads(file.read_bytes()):
                    self.attempts[run, instance] = max(
                        attempt, self.attempts.get((run, instance), 0)
                    )
            except (ValueError, TypeError):
                _log.warning("%s: ignored, as it cannot be read", file)
        self.refresh(warn=warn)

    def refresh(self, *, warn: bool = False) -> None:
        """Reads the records that other writers have added since the last call."""
        if not self.directory.is_dir():
            return
        with os.scandir(self.directory) as listing:
            files = [file for file in listing if file.name.endswith(".jsonl") and file.is_file()]
        for file in sorted(files, key=lambda file: file.name):
            grown = file.stat().st_size > self._offsets.get(file.name, 0)
            if grown and file.name != self._own_file.name:
                self._read(Path(file), warn)

    def finished(self, key: tuple[str, str]) -> bool:
        return key in self.records and self.records[key]["status"] == "ok"

    def withdraw(self, keys: Iterable[tuple[str, str]]) -> None:
        if attempts := {key: self.records.pop(key).get("attempt", 0) + 1 for key in keys}:
            self.attempts |= attempts
            rows = [[*key, attempt] for key, attempt in attempts.items()]
            replace_file(self._own_file.with_suffix(".withdrawn"), json.dumps(rows) + "\n")

    def in_order(self) -> list[Record]:
        """By instance and solver, and within those in an order that timing cannot change."""
        return sorted(self.records.values(), key=ORDER)

    def add(self, record: Record) -> None:
        """Writes the record unbuffered, so that it survives if this process is killed."""
        # The failed write may have left half a line, which a further record would be joined to.
        if self._failed_write:
            raise self._failed_write
        if attempt := self.attempts.get((record["id"], record["instance"])):
            record = record | {"attempt": attempt}
        line = unwritten = encode(record)
        try:
            if self._descriptor is None:
                self.directory.mkdir(parents=True, exist_ok=True)
                flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND
                self._descriptor = os.open(self._own_file, flags, 0o666)
            while unwritten:
                unwritten = unwritten[os.write(self._descriptor, unwritten) :]
        except OSError as error:
            self._failed_write = self._write_error(error)
            raise self._failed_write from None
        self._index(decode(line))

    def close(self) -> None:
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is not None:
            try:
                os.fsync(descriptor)
            except OSError as error:
                raise self._write_error(error) from None
            finally:
                os.close(descriptor)

    def _write_error(self, error: OSError) -> InputError:
        return InputError(f"cannot store runs in {self.directory}: {error.strerror}\n{RESUME}")

    def _index(self, record: Record) -> None:
        key = record["id"], record["instance"]
        if not self.finished(key) and record.get("attempt", 0) >= self.attempts.get(key, 0):
            # The repeats of a cell share one copy of what they have in common, to save memory.
            for field in _SHARED_FIELDS:
                record[field] = self._shared.setdefault(repr(record[field]), record[field])
            self.records[key] = record

    def _read(self, path: Path, warn: bool) -> None:
        skipped: dict[str, list[int]] = defaultdict(list)
        with path.open("rb") as file:
            offset = file.seek(self._offsets.get(path.name, 0))
            for number, line in enumerate(file, 1):
                ended = line.endswith(b"\n")
                offset += len(line) if ended else 0  # Its writer may yet complete the line.
                try:
                    if line.strip():
                        self._index(decode(line))
                except LaterVersionError as error:
                    skipped[f"{error}; upgrade qapbench"].append(number)
                except ValueError:
                    skipped["not a run record" if ended else "torn in writing"].append(number)
                if not ended:  # Reading on could take the rest of this line for another.
                    break
        self._offsets[path.name] = offset
        if warn:
            for cause, (first, *others) in skipped.items():
                more = f" and {len(others):,} more" if others else ""
                _log.warning("%s: ignored line %d%s: %s", path, first, more, cause)


def last_stored(folder: Path, revision: str) -> float:
    """When a file with runs of this revision was last written, or else 0."""
    files = folder.glob("runs/*.jsonl")
    times = (file.stat().st_mtime for file in files if revision.encode() in file.read_bytes())
    return max(times, default=0)


def read_records(folder: str | os.PathLike[str]) -> list[Record]:
    """The records of an output folder as plain data, one for each run."""
    path = Path(folder).expanduser()
    return plain_records(Roster.read(path).applied(Store(path).in_order()))


def plain_records(records: Iterable[Record]) -> list[Record]:
    """Copies that share nothing with each other, with their traces as lists."""
    return [
        record
        | {"trace": record["trace"].tolist()}
        | {field: dict(record[field]) for field in ("parameters", "stop")}
        for record in records
    ]
