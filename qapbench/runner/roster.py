"""`solvers.json`, in which an output folder remembers how its solvers are to be shown.

It holds each entry's label, its limits that grow with n, and each solver's current revision. None
of this is part of a run's identity, so to change a label makes no run anew.
"""

import hashlib
import json
import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from qapbench.files.writing import replace_file
from qapbench.runner.plan import Cell
from qapbench.runner.record import Record

_FILE = "solvers.json"


@dataclass
class Roster:
    cells: dict[str, dict[str, Any]] = field(default_factory=dict)
    revisions: dict[str, list[str]] = field(default_factory=dict)
    """By solver. A portfolio has one for each set of members."""

    @classmethod
    def read(cls, folder: Path) -> Self:
        try:
            data = json.loads((folder / _FILE).read_bytes())
            cells = {key: dict(shown) for key, shown in data["cells"].items()}
            return cls(cells, {name: list(found) for name, found in data["revisions"].items()})
        except FileNotFoundError:
            return cls()
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            logging.getLogger(__name__).warning("%s: ignored, as it cannot be read", folder / _FILE)
            return cls()

    def enter(self, cells: Iterable[Cell]) -> None:
        """Notes the cells of a command.

        If they have no label, an earlier label is removed only if it is on no other cell.
        """
        revisions: dict[str, set[str]] = {}
        entered: dict[str, dict[str, Any]] = {}
        for cell in cells:
            revisions.setdefault(cell.reference.name, set()).add(cell.revision)
            if cell.shown_as or self.cells:
                entered[_key(cell.identity)] = dict(cell.shown_as)
        elsewhere = [shown for key, shown in self.cells.items() if key not in entered]
        kept = set(map(repr, elsewhere))
        for key, shown in entered.items():
            if shown:
                self.cells[key] = shown
            elif repr(self.cells.get(key)) not in kept:
                self.cells.pop(key, None)
        self.revisions |= {name: sorted(found) for name, found in revisions.items()}

    def write(self, folder: Path) -> None:
        replace_file(folder / _FILE, json.dumps(vars(self), indent=1) + "\n")

    def applied(self, records: Iterable[Record]) -> list[Record]:
        """The records, with the keys `label` and `budget` where their entries had them."""
        if not self.cells:
            return list(records)
        return [record | self.cells.get(_key(record), {}) for record in records]

    def is_superseded(self, record: Record) -> bool:
        return record["revision"] not in self.revisions.get(record["solver"], [record["revision"]])


def _key(fields: Mapping[str, Any]) -> str:
    cell = [fields[name] for name in ("digest", "solver", "parameters", "stop", "relabel")]
    return hashlib.sha256(json.dumps(cell, sort_keys=True).encode()).hexdigest()[:16]
