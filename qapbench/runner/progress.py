"""The progress bar, and messages about failures and new best costs, on standard error."""

import io
import logging
import sys
from threading import RLock
from typing import Any

from tqdm import tqdm

from qapbench.runner.record import Record

_log = logging.getLogger(__name__)
_MOST_FAILURES_SHOWN = 20
_COUNTS = "{percentage:3.0f}%  {n_fmt}/{total_fmt} {unit}, {elapsed} gone, {remaining} left"

tqdm.set_lock(RLock())  # Its own lock is a semaphore, which a killed process would leak.


def in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class _LineWriter(io.TextIOBase):
    """Prints each update of the bar on a new line, for a log file, where it cannot be redrawn."""

    def write(self, text: str) -> int:
        if text.strip():
            print(text.strip(), file=sys.stderr, flush=True)
        return len(text)


def progress_bar(total: int, done: int, unit: str, *, shown: bool = True) -> "tqdm[Any]":
    live = sys.stderr.isatty() or in_notebook()
    return tqdm(
        total=total,
        initial=done,
        unit=unit,
        file=sys.stdout if in_notebook() else sys.stderr if live else _LineWriter(),
        bar_format="|{bar:20}|" + _COUNTS if live else _COUNTS,
        smoothing=0,
        miniters=1,
        mininterval=0.2 if live else 10,
        disable=not shown,
    )


class Progress:
    def __init__(self, total: int, stored: int, *, bar: bool = True) -> None:
        self._bar = progress_bar(total, stored, "runs", shown=bar)
        self._failures = 0
        self._lowest: dict[str, float] = {}

    def count(self) -> None:
        self._bar.update()

    def show(self, record: Record) -> None:
        """For a run that has just been made and verified."""
        self.count()
        if record["status"] == "ok":
            self._announce_if_best(record)
            return
        self._failures += 1
        if self._failures <= _MOST_FAILURES_SHOWN:
            _log.error("failed: %s: %s", _name(record), record["error"])
        elif self._failures == _MOST_FAILURES_SHOWN + 1:
            _log.error("further failures are stored, but not shown")

    def close(self) -> None:
        self._bar.close()

    def _announce_if_best(self, record: Record) -> None:
        known, cost = record["best_known"], record["cost"]
        if known is None:
            return
        rounding = 1e-9 * abs(known) if isinstance(cost, float) else 0
        if cost < self._lowest.setdefault(record["digest"], known) - rounding:
            self._lowest[record["digest"]] = cost
            message = "%s: verified cost %s is below the best known, %s: %s"
            _log.warning(message, _name(record), cost, known, record["solution"])


def _name(record: Record) -> str:
    return "{solver} on {instance}, repeat {repeat} (seed {seed})".format_map(record)
