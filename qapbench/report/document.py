"""What a report is made of. A report function takes a `Study` and yields these blocks."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure as Canvas


@dataclass(frozen=True)
class Study:
    runs: pd.DataFrame
    """The runs that ended well, in the form of `read_runs`. There may be any subset, or none."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The experiment's `report_options`."""
    instances: Mapping[str, Any] = field(default_factory=dict)
    """The instances that could be loaded, by digest. Their runs have just been verified."""
    revisions: Mapping[str, Collection[str]] = field(default_factory=dict)
    """Each solver's revisions that are not superseded."""
    solver_order: Sequence[str] = ()
    """The label or name of each of the experiment's entries."""
    instance_order: Sequence[str] = ()
    """The names of the experiment's instances."""
    keys: Mapping[str, Any] = field(default_factory=dict)
    """The config, in which a problem finds its own keys."""
    interrupted: bool = False
    """Whether the runs were cut short. Their answers are then saved nowhere else."""
    with_failures: pd.DataFrame | None = None
    """All the runs, if any failed."""

    @property
    def every_run(self) -> pd.DataFrame:
        return self.runs if self.with_failures is None else self.with_failures


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    """A paragraph of plain text, such as a verdict."""

    text: str
    strong: bool = False
    """Whether the page sets it off as a main finding."""
    headline: bool = False
    """Whether it is the conclusion of the whole report, which the page moves to its top."""
    brief: bool = True
    """False keeps it out of the terminal, so that a large study ends in one screen."""


@dataclass(frozen=True)
class Table:
    """Saved as NAME.csv, NAME.md and NAME.tex, and printed."""

    name: str
    caption: str
    data: pd.DataFrame
    """Unrounded values for the CSV file. The index is not saved."""
    shown: pd.DataFrame | None = None
    """The form for readers, where it differs. Its columns may have two levels."""
    formats: Mapping[str, str] = field(default_factory=dict)
    """Format specifications by column, such as `.2f`."""
    note: str = ""
    keys: int = 1
    """How many leading columns name a row. A table too wide for its page repeats them."""
    faint: Collection[int] = ()
    """Positions of the rows that only serve for comparison with the row above."""
    printed: bool = True
    """False for the numbers behind a figure, which are only saved."""
    raw: bool = False
    """True for a figure's many single points, which are not saved as LaTeX."""
    bold: Collection[tuple[int, int]] = ()
    """The row and the column of each cell to show in bold, such as the best of a row."""
    summary_rows: int = 0
    """How many last rows, such as one of means, stand apart from the rest."""
    pooled: bool = True
    """Whether it sums up many runs, so that it must tell of any that gave no answer."""
    brief: bool = True
    terminal_rows: int = 300
    """The most rows that a terminal shows."""


@dataclass(frozen=True)
class Figure:
    """Saved as NAME.png and NAME.pdf. `draw` fills an empty canvas, under the house style."""

    name: str
    caption: str
    draw: Callable[[Canvas], object]
    inches: tuple[float, float] = (3.5, 2.6)
    pooled: bool = True
    warning: str = ""
    """Drawn above the figure, so that it stays with it."""


@dataclass(frozen=True)
class File:
    """An answer to take away, saved under a relative path. It outlasts the report that wrote it."""

    path: str
    content: str | bytes
    is_answer: bool = True
    """If not, it is data of this report alone, and goes when the report does."""
    outdates: Collection[str] = ()
    """Files that show the same answer. If it has changed, they are wrong, and are removed."""


Block = Heading | Text | Table | Figure | File
Report = Callable[[Study], Iterable[Block]]
