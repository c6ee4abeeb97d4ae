"""Reads what an executable prints.

A line of n integers is an answer: the 1-based location of each facility. A line `iterations N`
is the program's count so far. Any other line is ignored, such as the first of a QAPLIB solution.
"""

import re

from qapbench._kernels.search import Search
from qapbench.core.errors import InputError

_INTEGERS = re.compile(r"-?\d{1,18}(?:[ \t,]+-?\d{1,18})*", re.ASCII)
_COUNT = re.compile(r"iterations[ \t]+(\d{1,18})", re.ASCII)


class Transcript:
    def __init__(self, owner: str, search: Search) -> None:
        self._owner, self._search = owner, search
        self._last = ""
        self.answered = False

    def read(self, line: str) -> None:
        line = line.strip()
        self._last = line or self._last
        if count := _COUNT.fullmatch(line):
            self._search.count(max(int(count[1]), self._search.iterations))
        elif _INTEGERS.fullmatch(line):
            locations = list(map(int, line.replace(",", " ").split()))
            if len(locations) == self._search.n:
                self._check(locations)
                self._search.submit([location - 1 for location in locations])
                self.answered = True

    def silence(self) -> InputError:
        """The error for a program that ended without an answer."""
        found = f"its last line was {self._last!r:.80}" if self._last else "it printed nothing"
        return InputError(
            f"{self._owner} gave no answer, which is a line of {self._search.n} integers: {found}"
        )

    def _check(self, locations: list[int]) -> None:
        n, seen = len(locations), set()
        for location in locations:
            if location in seen:
                fault = f"it uses location {location} more than once"
            elif not 1 <= location <= n:
                fault = f"it holds {location}, but locations are 1-based: 1 to {n}"
            else:
                seen.add(location)
                continue
            raise InputError(f"{self._owner} gave an invalid answer: {fault}")
