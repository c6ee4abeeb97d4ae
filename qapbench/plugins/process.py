"""A running program: its output, line by line, and its end, with all that it started."""

import os
import selectors
import signal
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

_CHUNK = 1 << 20  # at least what a pipe holds
_LONGEST_LINE = 1 << 20
_KEPT_OF_ERRORS = 1 << 12


class Program:
    """A context manager that leaves no process behind."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._process = process = subprocess.Popen(
            arguments,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        assert process.stdout is not None
        assert process.stderr is not None
        self._pipes = selectors.DefaultSelector()
        self._pipes.register(process.stdout, selectors.EVENT_READ)
        self._pipes.register(process.stderr, selectors.EVENT_READ)
        self._unfinished = self._errors = b""
        self.status: int | None = None
        """Set once the program has ended and all its lines have been given out."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pipes.close()
        with self._process:  # Closes the pipes and waits.
            kill_family(self._process.pid)

    @property
    def last_words(self) -> str:
        """The last line on its standard error."""
        return self._errors.decode(errors="replace").strip().rpartition("\n")[2].strip()

    def lines(self, seconds: float) -> list[str]:
        """The lines that it has printed since the last call, after a wait of at most `seconds`."""
        self.status = self._process.poll()
        if not self._pipes.get_map():
            with suppress(subprocess.TimeoutExpired):
                self.status = self._process.wait(seconds)
        else:
            self._read(seconds if self.status is None else 0)
        *whole, rest = (self._unfinished + b"\n" * (self.status is not None)).split(b"\n")
        self._unfinished = rest[:_LONGEST_LINE]
        return [line.decode(errors="replace") for line in whole]

    def _read(self, seconds: float) -> None:
        for key, _ in self._pipes.select(seconds):
            if not (chunk := os.read(key.fd, _CHUNK)):
                self._pipes.unregister(key.fileobj)
            elif key.fileobj is self._process.stdout:
                self._unfinished += chunk
            else:
                self._errors = (self._errors + chunk)[-_KEPT_OF_ERRORS:]


def ending(status: int) -> str:
    """An exit status in words."""
    if status < 0:
        return f"signal {-status}, {signal.strsignal(-status)}"
    return f"exit status {status}"


def kill_family(leader: int) -> None:
    """Kills the group of a session's leader and, on Linux, the descendants that have left it."""
    family = _family(leader)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
    for process in family:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(process, signal.SIGKILL)


def _family(leader: int) -> set[int]:
    """The members of the leader's session, and their descendants."""
    children: dict[int, list[int]] = defaultdict(list)
    waiting = []
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, ValueError):
            fields = (folder / "stat").read_bytes().rpartition(b")")[2].split()
            parent, _group, session = map(int, fields[1:4])
            children[parent].append(int(folder.name))
            if session == leader:
                waiting.append(int(folder.name))
    family = set()
    while waiting:
        family.add(process := waiting.pop())
        waiting += children.pop(process, [])
    return family
