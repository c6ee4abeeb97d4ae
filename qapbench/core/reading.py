"""How a user's file was understood."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True)
class Reading:
    summary: str
    remarks: Sequence[str] = ()
    """What was left out or had to be guessed. Each is a clause."""
    points: NDArray[Any] | None = None
    """The locations' coordinates, if they were given."""
    account: Sequence[str] = ()
    """What became of the file's cells, a line for each use."""

    def __str__(self) -> str:
        note = "; ".join(self.remarks)
        return self.summary + (note and f" Note: {note}" + "." * (not note.endswith("?")))

    def in_full(self) -> list[str]:
        """With a line for each remark, and for each entry of the account."""
        lines = [self.summary]
        for heading, items in (("Note", self.remarks), ("The cells", self.account)):
            lines += ["", f"{heading}:", *(f"  {item}" for item in items)] * bool(items)
        return lines

    def log(self) -> None:
        logging.getLogger(__name__).log(logging.WARNING if self.remarks else logging.INFO, self)
