"""A program in any language as a strategy.

A program that is told its `{seconds}` must end by itself, and its run fails if it does not. Any
other is ended at the time limit, and the best answer that it has printed counts.
"""

import math
import re
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from qapbench._kernels.search import Search
from qapbench.core.errors import InputError
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.plugins.process import Program, ending
from qapbench.plugins.revision import revision_of
from qapbench.plugins.signature import required
from qapbench.plugins.template import SUPPLIED, Template
from qapbench.qap.io.formats.dat import write_dat

_SPARE_SECONDS = 2.0  # for starting up and reading the file, beside a share of the limit
_SPARE_SHARE = 0.25
_POLL_SECONDS = 0.01
_LARGEST_INT = 2**31 - 1  # Any language can read this number. It also stands for no limit.
_INTEGERS = re.compile(r"-?\d{1,18}(?:[ \t,]+-?\d{1,18})*", re.ASCII)
_COUNT = re.compile(r"iterations[ \t]+(\d{1,18})", re.ASCII)


def executable_strategy(name: str, command: Sequence[str]) -> Strategy:
    template = Template(name, command)
    timed = "seconds" in template.placeholders

    def run(search: Search, /, **parameters: Any) -> None:
        limit = _time_limit(search.stop, template)
        with TemporaryDirectory(prefix="qapbench-") as folder:
            arguments = template.fill(parameters | _supplied(search, limit, Path(folder)))
            try:
                program = Program(arguments)
            except (OSError, ValueError) as error:
                raise InputError(f"{name} could not be started: {error}") from None
            with program:
                _follow(name, program, search, limit, timed)

    run.__doc__ = " ".join(command)
    parameters = {key: required(key, name) for key in template.placeholders if key not in SUPPLIED}
    revision = revision_of(command, template.code())
    return Strategy(name, run, parameters, revision, ends=True, builtin=False)


def _time_limit(stop: Stop, template: Template) -> float:
    """A program that takes `{seconds}` but not `{iterations}` always gets a time limit."""
    if "seconds" not in template.placeholders and stop == Stop():
        return math.inf
    if "iterations" in template.placeholders or "seconds" not in template.placeholders:
        return stop.time_limit
    return replace(stop, iterations=None).time_limit


def _supplied(search: Search, limit: float, folder: Path) -> dict[str, object]:
    instance, start = folder / "instance.dat", folder / "start.txt"
    write_dat(search.instance, instance)
    start.write_text(" ".join(map(str, search.next_start() + 1)) + "\n")
    iterations = search.stop.iterations
    return {
        "instance": instance,
        "start": start,
        "seed": search.seed & _LARGEST_INT,
        "seconds": np.format_float_positional(min(limit, _LARGEST_INT), trim="-"),
        "iterations": _LARGEST_INT if iterations is None else iterations,
    }


def _follow(name: str, program: Program, search: Search, limit: float, timed: bool) -> None:
    answered, last_line = False, ""
    began, timeout = time.monotonic(), limit * (1 + _SPARE_SHARE) + _SPARE_SECONDS
    while program.status is None:
        for line in filter(None, map(str.strip, program.lines(_POLL_SECONDS))):
            answered |= _read_line(name, search, line)
            last_line = line
        search.check_interruption()
        search.raise_if_interrupted()
        if search.on_target():
            return
        if program.status is None:
            elapsed = time.monotonic() - began
            if elapsed > limit and answered and not timed:
                return
            if elapsed > timeout:
                raise InputError(
                    f"{name} overran its limit of {limit:g} s, and was killed after {timeout:g} s"
                    + ("" if answered else " without an answer")
                )
    if program.status:
        words = f": {program.last_words:.200}" if program.last_words else ""
        raise InputError(f"{name} crashed with {ending(program.status)}{words}")
    if not answered:
        found = f"its last line was {last_line!r:.80}" if last_line else "it printed nothing"
        raise InputError(f"{name} gave no answer, which is a line of {search.n} integers: {found}")


def _read_line(name: str, search: Search, line: str) -> bool:
    """Passes one line of a program's output to the search. Returns whether it was an answer.

    A line of n integers is an answer: the 1-based location of each facility. A line `iterations N`
    is the program's count so far. Any other line is ignored, as is a QAPLIB solution's first.
    """
    if count := _COUNT.fullmatch(line):
        search.count(max(int(count[1]), search.iterations))
    locations = list(map(int, line.replace(",", " ").split())) if _INTEGERS.fullmatch(line) else []
    if len(locations) != search.n:
        return False
    if fault := _fault(locations):
        raise InputError(f"{name} gave an invalid answer: {fault}")
    search.submit([location - 1 for location in locations])
    return True


def _fault(locations: list[int]) -> str | None:
    n, seen = len(locations), set()
    for location in locations:
        if location in seen:
            return f"it uses location {location} more than once"
        if not 1 <= location <= n:
            return f"it holds {location}, but locations are 1-based: 1 to {n}"
        seen.add(location)
    return None
