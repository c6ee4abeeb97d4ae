"""Reads `fixed` and `forbidden` as they were typed. Hydra would refuse `Süd`, or change `1.10`."""

import re
from typing import Any

from qapbench.core.errors import InputError

_NAME = r"""\s*(?:'[^']*'|"[^"]*"|[^\s'",:\[\]{}][^,:\[\]{}]*)\s*"""
_ENTRY = re.compile(rf"({_NAME}):({_NAME}|\s*\[(?:{_NAME}(?:,{_NAME})*)?\]\s*)(?:,|\Z)")


def placements(key: str, given: object) -> dict[Any, Any] | None:
    """From a mapping, or from text such as `{Cut:[B,C],Weld:A}`."""
    if given is None or isinstance(given, dict):
        return given or None
    text, found, at = re.sub(r"^\{(.*)\}$", r"\1", str(given).strip()).strip(), {}, 0
    while at < len(text):
        if not (entry := _ENTRY.match(text, at)):
            example = "{Weld:A,Cut:B}" if key == "fixed" else "{Cut:[B,C]}"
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
