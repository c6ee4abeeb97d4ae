"""`solvers.json`, in which an output folder remembers how its solvers are to be shown.

It holds each entry's label, its limits that grow with n, and each solver's current revision. None
of this is part of a run's identity, so to change a label makes no run anew.
"""

import hashlib
import json
import logging
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from qapbench.core.stop import for_size
from qapbench.core.strategy import is_plugin
from qapbench.files.writing import replace_file
from qapbench.runner.plan import Cell
from qapbench.runner.record import Record

_FILE = "solvers.json"


@dataclass
class Roster:
    cells: dict[str, dict[str, Any]] = field(default_factory=dict)
    revisions: dict[str, list[str]] = field(default_factory=dict)
    """By solver. A portfolio has one for each set of members."""
    kept: dict[str, str] = field(default_factory=dict)
    """Plug-ins' revisions, each with the older one under which its runs are stored here."""
    written: dict[str, list[str]] = field(default_factory=dict)
    """The files that plug-ins write, each with the hash that counts and the one that they left."""
    altered: list[str] = field(default_factory=list)
    """The plug-ins whose modules a script had changed when they were last run."""

    @classmethod
    def read(cls, folder: Path) -> Self:
        try:
            data = json.loads((folder / _FILE).read_bytes())
            cells = {key: dict(shown) for key, shown in data["cells"].items()}
            revisions = {name: list(found) for name, found in data["revisions"].items()}
            written = {name: [a, b] for name, (a, b) in data.get("written", {}).items()}
            return cls(
                cells, revisions, dict(data.get("kept", {})), written, list(data.get("altered", ()))
            )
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
            self.kept.update(cell.reference.pins.kept)
            others = {*self.altered} - {cell.reference.name}
            self.altered = sorted(
                others | {cell.reference.name} if cell.reference.pins.state else others
            )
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

    def take_in(self, other: Self) -> None:
        """Merges another folder's. Where they disagree, this one's labels stay."""
        self.cells, self.kept = other.cells | self.cells, other.kept | self.kept
        self.written, self.altered = (
            other.written | self.written,
            sorted({*self.altered, *other.altered}),
        )
        for name, found in other.revisions.items():
            self.revisions[name] = sorted({*found, *self.revisions.get(name, ())})

    def write(self, folder: Path) -> None:
        replace_file(folder / _FILE, json.dumps(vars(self), indent=1) + "\n")

    def applied(self, records: Iterable[Record]) -> list[Record]:
        """The records, with the keys `label` and `budget` where their entries had them."""
        records = list(records)
        if not self.cells:
            return records
        keys = list(map(_key, records))
        examples = dict(zip(keys, records, strict=True))
        known = [(examples[key], shown) for key, shown in self.cells.items() if key in examples]
        by_setting = defaultdict(list)
        for record, shown in known:
            by_setting[_setting(record)].append((record, shown))
        found = {
            key: self.cells.get(key) or _borrowed(record, by_setting[_setting(record)])
            for key, record in examples.items()
        }
        return [record | found[key] for record, key in zip(records, keys, strict=True)]

    def current(self, records: Collection[Record]) -> dict[str, list[str]]:
        """The revisions that are not superseded, by solver.

        A built-in strategy's depends on the instance, so it stands until its run is made again.
        """
        found = {name: {*revisions} for name, revisions in self.revisions.items()}
        older = [r for r in records if r["revision"] not in found.get(r["solver"], ())]
        if older := [record for record in older if not is_plugin(record["revision"])]:
            latest = (r for r in records if r["revision"] in found.get(r["solver"], ()))
            remade = {(record["digest"], _setting(record)) for record in latest}
            for record in older:
                if (record["digest"], _setting(record)) not in remade:
                    found.setdefault(record["solver"], set()).add(record["revision"])
        return {name: sorted(revisions) for name, revisions in found.items()}


def _setting(record: Record) -> str:
    return json.dumps(
        [record[name] for name in ("solver", "parameters", "relabel")], sort_keys=True
    )


def _borrowed(record: Record, others: Iterable[tuple[Record, dict[str, Any]]]) -> dict[str, Any]:
    """Runs that were copied in are shown as their entry is on other instances, if that is clear."""

    def has_its_stop_rule(other: Record, shown: Mapping[str, Any]) -> bool:
        limits = {**other["stop"]}
        limits |= {
            key: for_size(key, text, record["n"]) for key, text in shown.get("budget", {}).items()
        }
        if limits["target"] is not None and limits["target"] == other["best_known"]:
            limits["target"] = record["best_known"]
        return bool(limits == record["stop"])

    fitting = {repr(shown): shown for other, shown in others if has_its_stop_rule(other, shown)}
    return fitting.popitem()[1] if len(fitting) == 1 else {}


def _key(fields: Mapping[str, Any]) -> str:
    cell = [fields[name] for name in ("digest", "solver", "parameters", "stop", "relabel")]
    return hashlib.sha256(json.dumps(cell, sort_keys=True).encode()).hexdigest()[:16]
