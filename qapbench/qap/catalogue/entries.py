"""The facts about QAPLIB's instances (Burkard, Çela, Karisch and Rendl), without their data."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from types import MappingProxyType

from qapbench.qap.instance import Instance


@dataclass(frozen=True)
class Entry:
    name: str
    n: int
    best_known: int
    proved: bool
    """Whether the best-known cost is proved optimal."""
    checksum: str
    """The SHA-256 of QAPLIB's own file."""
    digest: str
    """The start of `Instance.digest`, which recognises the same numbers in any other form."""

    def describes(self, instance: Instance) -> bool:
        """Whether the instance has this entry's numbers, whatever its name."""
        return instance.digest.startswith(self.digest)


@cache
def entries() -> Mapping[str, Entry]:
    """Every instance by its lower-case name, in natural order: tai12a comes before tai100a."""
    lines = files(__package__).joinpath("qaplib.csv").read_text(encoding="ascii").splitlines()
    return MappingProxyType(
        {
            name: Entry(name, int(n), int(best_known), proved == "yes", checksum, digest)
            for name, n, best_known, proved, checksum, digest in csv.reader(lines[1:])
        }
    )
