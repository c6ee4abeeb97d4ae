"""The key `read`, by which a user settles what a file leaves open."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from qapbench.core.errors import InputError, unknown
from qapbench.core.keys import Form, Key, labelled_pairs, mapping, names
from qapbench.files.records import Header

ONE_EACH = "1"
"""As `read.amount`, it counts each row as one trip."""
_PARTS: dict[str, Form] = dict.fromkeys(("flow", "distance", "boxes", "amount"), "text")
_PARTS["where"] = "labels"


@dataclass(frozen=True)
class Choices:
    flow: str | None = None
    distance: str | None = None
    boxes: str | None = None
    """Each is a sheet, a title or a range."""
    amount: Sequence[str] = ()
    """The heading of a list's amounts. With two lists there may be one for each."""
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The values that a row must have to count, by heading."""

    @classmethod
    def checked(cls, given: object) -> Self:
        return cls(**_parsed(given) or {})

    def unused(self, *keys: str) -> list[str]:
        """A remark on each of these that is given."""
        return [f"read.{key} does not apply to this file" for key in keys if getattr(self, key)]

    def check_headings(self, origin: str, headers: Sequence[Header]) -> None:
        """Each heading that is named must be in one of the lists."""
        if len(self.amount) > max(len(headers), 1):
            raise InputError(f"{origin}: read.amount takes one column for each list")
        known = [heading for header in headers for heading in header.headings if heading]
        for key, headings in (
            ("read.amount", {*self.amount} - {ONE_EACH}),
            ("read.where", self.where),
        ):
            for heading in headings:
                if all(header.find(heading) is None for header in headers):
                    fault = unknown("column", heading, known) if known else "no list has headings"
                    raise InputError(f"{origin}: {key}: {fault}")


def _parsed(given: object) -> dict[str, Any] | None:
    parts = {key: item for key, item in mapping("read", given, _PARTS).items() if item is not None}
    if re.fullmatch(r"\[.*,.*]", amount := str(parts.get("amount"))) and amount == parts["amount"]:
        parts["amount"] = [heading.strip() for heading in amount[1:-1].split(",")]
    for key in parts.keys() - {"where"}:
        if len(values := names(f"read.{key}", parts[key])) != 1 and key != "amount":
            raise InputError(f"read.{key} takes one name, not {parts[key]!r:.60}")
        parts[key] = [*values] if key == "amount" else values[0]
    where = labelled_pairs("read.where", "{Year:2025}", parts.pop("where", None)) or {}
    for heading, value in where.items():
        wanted = value if isinstance(value, list | tuple) else [value]
        parts.setdefault("where", {})[str(heading)] = [*map(str, wanted)]
    return parts or None


READ = Key("read", None, _parsed, None, _PARTS, tasks=("run", "tune", "check", "read"))
