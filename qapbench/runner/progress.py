"""The progress bar, the best cost so far, and messages about runs, on standard error."""

import io
import logging
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from threading import Event, RLock, Thread
from typing import Any

from tqdm import tqdm

from qapbench.core.cited import is_rounded_from
from qapbench.core.incumbent import Incumbent, pause_after
from qapbench.core.run import Outcome
from qapbench.registry import PROBLEMS
from qapbench.runner.plan import Run
from qapbench.runner.record import Record, outcome_of
from qapbench.runner.worker import UnderWay

_log = logging.getLogger(__name__)
_MOST_FAILURES_SHOWN = 20
_COUNTS = "{percentage:3.0f}%  {n_fmt}/{total_fmt} {unit}, {elapsed} gone, {remaining} left"
_LONG_RUN_SECONDS = 1.0
_SECONDS_BETWEEN_REDRAWS = 0.5
_SECONDS_TO_FIRST_LINE, _MOST_SECONDS_BETWEEN_LINES = 2.0, 300.0

tqdm.set_lock(RLock())  # Its own lock is a semaphore, which a killed process would leak.


def in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class _LineWriter(io.TextIOBase):
    """Prints each update of the bar on a new line, for a log file, where it cannot be redrawn."""

    def write(self, text: str) -> int:
        if text.strip():
            with suppress(
                OSError
            ):  # The terminal may be gone, or the reader of a pipe, such as tee.
                print(text.strip(), file=sys.stderr, flush=True)
        return len(text)


def _can_redraw() -> bool:
    return sys.stderr.isatty() or in_notebook()


def progress_bar(total: int, done: int, unit: str | None) -> "tqdm[Any]":
    live = _can_redraw()
    return tqdm(
        total=total,
        initial=done,
        unit=unit or "",
        file=sys.stdout if in_notebook() else sys.stderr if live else _LineWriter(),
        bar_format="|{bar:20}|" + _COUNTS if live else _COUNTS,
        smoothing=0,
        miniters=1,
        mininterval=0.2 if live else 10,
        disable=unit is None,
    )


class Progress:
    """If all runs are on one instance, its best cost replaces the bar once a run has been long."""

    def __init__(
        self, total: int, missing: Sequence[Run], under_way: UnderWay | None, unit: str | None
    ) -> None:
        self._bar = progress_bar(total, total - len(missing), unit)
        self._failures = 0
        self._lowest: dict[str, float] = {}
        self._cell, self._is_only_run = missing[0].cell, total == 1
        self._problem, self._under_way = PROBLEMS[self._cell.problem], under_way
        digests = {cell.instance.digest for cell in {run.cell for run in missing}}
        self._shows_cost, self._cost_shown = len(digests) == 1 and unit == "runs", ""
        self._best_finished: list[Outcome] = []
        self._closed = Event()
        self._clock = Thread(target=self._keep_current, daemon=True)
        if unit and under_way is not None:
            self._clock.start()

    def count(self) -> None:
        self._bar.update()

    def show(self, record: Record) -> None:
        """For a run that has just been made and verified."""
        self.count()
        if record["status"] == "ok":
            self._announce_if_best(record)
            if self._shows_cost:
                outcomes = [*self._best_finished, outcome_of(record)]
                self._best_finished = [min(outcomes, key=self._problem.rank)]
            return
        self._failures += 1
        if self._failures <= _MOST_FAILURES_SHOWN:
            _log.error("failed: %s: %s", _name(record), record["error"])
        elif self._failures == _MOST_FAILURES_SHOWN + 1:
            _log.error("further failures are stored, but not shown")

    def close(self) -> None:
        self._closed.set()
        if self._clock.is_alive():
            self._clock.join()
        if self._cost_shown:
            self._show_cost()
        self._bar.close()

    def _keep_current(self) -> None:
        """Redraws the line. A log gets one only for a new cost, and at ever longer intervals."""
        redraws, began = _can_redraw(), time.monotonic()
        pause, next_line = _SECONDS_BETWEEN_REDRAWS, _SECONDS_TO_FIRST_LINE
        while not self._closed.wait(pause):
            elapsed, work = time.monotonic() - began, time.thread_time()
            if not redraws and elapsed < next_line:
                continue
            before = self._cost_shown
            is_long = any(best.seconds >= _LONG_RUN_SECONDS for best in self._incumbents())
            if self._shows_cost and (before or is_long):
                self._show_cost()
            if redraws or self._cost_shown != before:
                self._bar.refresh()
                next_line = elapsed + min(elapsed, _MOST_SECONDS_BETWEEN_LINES)
            pause = pause_after(time.thread_time() - work, _SECONDS_BETWEEN_REDRAWS)

    def _incumbents(self) -> Iterable[Incumbent]:
        return (self._under_way or {}).copy().values()

    def _show_cost(self) -> None:
        outcomes = [*filter(None, map(Incumbent.answer, self._incumbents())), *self._best_finished]
        cost, counts = "no answer yet", "{elapsed} gone" if self._is_only_run else _COUNTS
        if best := min(outcomes, key=self._problem.rank, default=None):
            cost = f"best {self._problem.summary(self._cell.instance, best)}"
        if self._is_only_run and (limit := self._cell.stop.seconds or 0) >= 1:
            counts = f"{{elapsed}} of {tqdm.format_interval(limit)}"
        self._bar.bar_format, self._cost_shown = f"{counts}, {cost}", cost

    def _announce_if_best(self, record: Record) -> None:
        known, cost = record["best_known"], record["cost"]
        if known is None or is_rounded_from(known, cost):
            return
        rounding = 1e-9 * abs(known) if isinstance(cost, float) else 0
        if cost < self._lowest.setdefault(record["digest"], known) - rounding:
            self._lowest[record["digest"]] = cost
            message = "%s: verified cost %s is below the best known, %s: %s"
            _log.warning(message, _name(record), cost, known, record["solution"])


def _name(record: Record) -> str:
    return "{solver} on {instance}, repeat {repeat} (seed {seed})".format_map(record)
