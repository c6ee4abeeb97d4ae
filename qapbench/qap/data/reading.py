"""How a user's file was understood."""

from collections.abc import Sequence
from dataclasses import dataclass

from qapbench.qap.data.matrices import Matrix


@dataclass(frozen=True)
class Reading:
    summary: str
    remarks: Sequence[str] = ()
    """What was left out or had to be guessed. Each is a clause."""
    points: Matrix | None = None
    """The locations' coordinates, if they were given."""

    def __str__(self) -> str:
        return self.summary + (f" Note: {'; '.join(self.remarks)}." if self.remarks else "")
