"""Quotes values for Hydra, whose grammar has no room for most of what paths and sizes hold."""

import os
import re

from hydra.core.override_parser.types import Quote, QuotedString

_ITEM = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^,]*?))\s*(?:,|\Z)""", re.DOTALL)
_BETWEEN_LISTS = re.compile(r"(?<=\])\s*,\s*(?=\[)")


def quote(text: str) -> str:
    return str(QuotedString(text, Quote.single).with_quotes())


def literal(text: str) -> str:
    """Quoted, and with `${` kept from interpolation."""
    return quote(re.sub(r"(\\*)\$\{", r"\1\1\\${", text))


def unquote(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1] if quoted else text


def items(text: str) -> list[str]:
    """The items of `a,b`. One that holds a comma needs quotes, unless it is the only file."""
    if os.path.lexists(text):
        return [text]
    return [item for match in _ITEM.findall(text) if (item := "".join(match))]


def lists(text: str, *, multirun: bool) -> list[str]:
    """The lists that a value stands for, in Hydra's grammar. Only a sweep has several."""
    text = text.strip()
    if text.startswith("[") and text.endswith("]") and not os.path.lexists(text):
        parts = _BETWEEN_LISTS.split(text) if multirun else [text]
        choices = [items(part[1:-1]) for part in parts]
    else:
        choices = [[item] for item in items(text)] if multirun else [items(text)]
    return [f"[{','.join(map(literal, choice))}]" for choice in choices or [[]]]
