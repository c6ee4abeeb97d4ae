"""The facts about the public instances, without their data.

QAPLIB is by Burkard, Çela, Karisch and Rendl. The collections `drezner` and `taillard_e` are by
Drezner, Hahn and Taillard (2005), and `palubeckis` is by Palubeckis (2000).
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from types import MappingProxyType

from qapbench.qap.data.instance import Instance


@dataclass(frozen=True)
class Entry:
    name: str
    n: int
    best_known: int
    proved: bool
    """Whether the best-known cost is proved optimal."""
    checksum: str
    """The SHA-256 of the collection's own file."""
    digest: str
    """The start of `Instance.digest`, which recognises the same numbers in any other form."""
    collection: str = "qaplib"
    address: str | None = None
    """A pinned copy of the file. QAPLIB has mirrors instead."""

    @property
    def in_qaplib(self) -> bool:
        return self.collection == "qaplib"

    @property
    def owner(self) -> str:
        """The collection as a sentence names it."""
        return "QAPLIB" if self.in_qaplib else f"the {self.collection} collection"

    def describes(self, instance: Instance) -> bool:
        """Whether the instance has this entry's numbers, whatever its name."""
        return instance.digest.startswith(self.digest)


@cache
def entries() -> Mapping[str, Entry]:
    """Every instance by its lower-case name. Within a collection tai12a comes before tai100a."""
    tables = (files(__package__).joinpath(name) for name in ("qaplib.csv", "collections.csv"))
    lines = [line for table in tables for line in table.read_text("ascii").splitlines()[1:]]
    return MappingProxyType(
        {
            name: Entry(name, int(n), int(best_known), proved == "yes", *rest)
            for name, n, best_known, proved, *rest in csv.reader(lines)
        }
    )


@cache
def qaplib() -> Mapping[str, Entry]:
    return MappingProxyType({name: entry for name, entry in entries().items() if entry.in_qaplib})


def is_qaplibs(name: str, digest: str) -> bool:
    """Whether they are the name and the digest of one of QAPLIB's instances."""
    return name in qaplib() and digest.startswith(qaplib()[name].digest)
