"""A key of the config, and checks for the shapes that its value may have."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from qapbench.core.errors import InputError, unknown

Form = Literal["value", "name", "list", "text", "path", "labels"]
"""How the command line reads what follows `KEY=`.

A `value` follows Hydra's grammar. It can be swept, and so can a `name` and a `list` of names. The
rest are taken as they are typed, and `labels` are also kept as text in an experiment file.
"""
_NAME = r"""\s*(?:'[^']*'|"[^"]*"|[^\s'",:\[\]{}][^,:\[\]{}]*)\s*"""
_ENTRY = re.compile(rf"({_NAME}):({_NAME}|\s*\[(?:{_NAME}(?:,{_NAME})*)?\]\s*)(?:,|\Z)")


@dataclass(frozen=True)
class Key:
    name: str
    default: Any = None
    parse: Callable[[Any], Any] = lambda value: value
    """Returns the value in the form in which it is used and saved, or raises an InputError."""
    form: Form | None = "value"
    """None if the command line cannot set it as a whole."""
    parts: Mapping[str, Form] = field(default_factory=dict)
    """What may follow its name and a dot, as `seconds` follows `stop`. A star stands for any."""
    tasks: Collection[str] = ("run", "tune")
    """Those that read it. A problem's key that `report` reads must not change its instances."""
    in_files: bool = True
    saved: bool = True
    """False if it is only about this command, or if each solver's entry has it when it is saved."""
    binding: bool = False
    """For a problem's key: whether the instances of other problems are refused while it is set."""


def mapping(what: str, value: object, keys: Collection[str] | None = None) -> dict[str, Any]:
    """A copy of a YAML mapping, which may be absent, and may have only the given keys."""
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be written as `key: value` pairs, not {value!r:.60}")
    for key in value:
        if keys is not None and key not in keys:
            raise unknown(f"{what} key", key, keys)
    return {str(key): item for key, item in value.items()}


def names(what: str, value: object) -> tuple[str, ...]:
    """A YAML list of names, or a single name."""
    items = [] if value is None else value if isinstance(value, list) else [value]
    for item in items:
        if not isinstance(item, str | int | float) or isinstance(item, bool) or item == "":
            raise InputError(f"{what} must be a list of names, but holds {item!r:.60}")
    return tuple(item if isinstance(item, str) else str(item) for item in items)


def labelled_pairs(key: str, example: str, given: object) -> dict[Any, Any] | None:
    """A mapping, which may be given as text such as `{Cut:[B,C],Weld:A}`.

    The text is read here because Hydra would refuse a label such as `Süd`, and change `1.10`.
    """
    if given is None or isinstance(given, dict):
        return given or None
    text, found, at = re.sub(r"^\{(.*)\}$", r"\1", str(given).strip()).strip(), {}, 0
    while at < len(text):
        if not (entry := _ENTRY.match(text, at)):
            raise InputError(f"{key} is written as in '{key}={example}', not {given!r:.60}")
        who, where, at = _name(entry[1]), entry[2].strip(), entry.end()
        if who in found:
            raise InputError(f"{key} names {who} twice")
        names = [_name(name) for name in re.findall(_NAME, where.strip("[]"))]
        found[who] = names if where.startswith("[") else _name(where)
    return found or None


def _name(text: str) -> str:
    text = text.strip()
    return text[1:-1] if text[0] in "'\"" else text
