"""Quotes values for Hydra, whose grammar has no room for most of what paths and sizes hold."""

import os
import re

from hydra.core.override_parser.types import Quote, QuotedString

from qapbench.core.errors import InputError

_ITEM = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^,]*?))\s*(?:,|\Z)""", re.DOTALL)
_BEGINS_A_SIZE = re.compile(r"[\d.,]+(\s*[x×*].*\d)?", re.IGNORECASE)
_FOLLOWS_A_COMMA = re.compile(r"\d+(\s*[x×*:].*)?", re.IGNORECASE)
_PALLET_AND_BOX = re.compile(r"[\d.,]+\s*[x×*][^:]*:(?!\s*\w+\s*=)", re.IGNORECASE)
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


def lists(text: str, *, multirun: bool, sizes: bool = False) -> list[str]:
    """The lists that a value stands for, in Hydra's grammar. Only a sweep has several."""
    text, split = text.strip(), (lambda part: _with_decimals(items(part))) if sizes else items
    if text.startswith("[") and text.endswith("]") and not os.path.lexists(text):
        parts = _BETWEEN_LISTS.split(text) if multirun else [text]
        choices = [split(part[1:-1]) for part in parts]
    else:
        choices = [[item] for item in split(text)] if multirun else [split(text)]
    return [f"[{','.join(map(literal, choice))}]" for choice in choices or [[]]]


def _with_decimals(names: list[str]) -> list[str]:
    """Joins the pieces of a pallet's size that has decimal commas, as `1200x800:262,5x150` does."""
    joined: list[str] = []
    for name in names:
        last = joined[-1] if joined else ""
        may_join = _BEGINS_A_SIZE.fullmatch(last) and _FOLLOWS_A_COMMA.fullmatch(name)
        if not may_join or os.path.lexists(last) or os.path.lexists(name):
            joined.append(name)
        elif not (_PALLET_AND_BOX.match(last) and _PALLET_AND_BOX.match(name)):
            joined[-1] += f",{name}"
        elif re.search(r",\d+$", last):
            raise InputError(f"{last},{name} could be read two ways; write decimals with a point")
        else:
            joined.append(name)
    return joined
