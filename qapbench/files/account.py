"""The account of a sheet, in which every cell that holds something must be entered.

A reader enters the cells that it uses, and those that it leaves out, with its reason. Whatever it
has not entered is named when the account is closed, so no cell can be passed over in silence.
"""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qapbench.core.errors import listed
from qapbench.files.workbooks.cells import cell_name

Use = Literal["numbers", "labels", "headings", "titles", "left out"]
Indices = NDArray[np.intp]


class Account:
    def __init__(
        self,
        name: str,
        filled: NDArray[np.bool_],
        row_numbers: Sequence[int],
        text_at: Callable[[int, int], str],
    ) -> None:
        self.name, self._row_numbers, self._text_at = name, row_numbers, text_at
        self._pending = filled.copy()
        self.lines: list[str] = []
        """One for each entry."""
        self.remarks: list[str] = []
        """What the user must see: all that was left out, and all that was guessed."""
        self.at_the_close: list[Callable[[], None]] = []
        """These leave out what a later reader might yet have used."""

    def enter(self, rows: Indices, columns: Indices, use: Use, reason: str = "") -> list[str]:
        """Enters those of the cells that are not entered yet, and returns the first few.

        A `reason` says what is left out, and may hold `{cells}` for those first few.
        """
        cells = self._pending[np.ix_(rows, columns)]
        if not (count := int(np.count_nonzero(cells))):
            return []
        self._pending[np.ix_(rows, columns)] = False
        down, across = np.flatnonzero(cells.any(axis=1)), columns[cells.any(axis=0)]
        first = [(rows[at], column) for at in down[:4] for column in columns[cells[at]][:4]][:4]
        texts = [self._text_at(*place)[:60] for place in first]
        corners = (
            cell_name(self._row_numbers[pick(rows[down])], pick(across)) for pick in (min, max)
        )
        place = ":".join(dict.fromkeys(corners))
        reason = reason.replace("{cells}", f"{place} ({listed(texts, 4)}{', ...' * (count > 4)})")
        size = f"{count:,} cell{'s' * (count > 1)}"
        self.lines.append(f"{self.name}!{place}: {size}, {use}{reason and ': '}{reason}")
        if use == "left out":
            self.remark(f"left out {reason}")
        return texts

    def is_pending(self, rows: Indices, columns: Indices) -> bool:
        return bool(self._pending[np.ix_(rows, columns)].any())

    def remark(self, clause: str) -> None:
        if (remark := f"in {self.name!r}, {clause}") not in self.remarks:
            self.remarks.append(remark)

    def close(self) -> None:
        for leave in self.at_the_close:
            leave()
        rows, columns = map(np.arange, self._pending.shape)
        self.enter(rows, columns, "left out", "what stands outside its table, at {cells}")
