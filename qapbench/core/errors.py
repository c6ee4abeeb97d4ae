"""Errors that a user can mend. The command line prints them without a traceback."""

import shlex
import sys
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_LISTED = 16


class InputError(ValueError):
    """A bad file, name, parameter or size. The message names the cause."""


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a mistyped name, which suggests the nearest ones."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(str(name).casefold(), by_folded, n=3)
    if nearest:
        hint = f"; did you mean {' or '.join(by_folded[match] for match in nearest)}?"
    elif 0 < len(by_folded) <= _MOST_LISTED:
        hint = f"; choose from {', '.join(sorted(by_folded.values()))}"
    else:
        hint = ""
    return InputError(f"unknown {kind} {name!r}{hint}")


def error_text(error: BaseException) -> str:
    """Any error as a failed run's record gives it: the message and notes, with no traceback."""
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return " ".join([text, *(f"({note})" for note in getattr(error, "__notes__", ()))])


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names in quotes, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more


def not_installed(purpose: str, requirement: str) -> InputError:
    """The error for an optional library, with a command that installs it for this very Python."""
    command = shlex.join([sys.executable, "-m", "pip", "install", requirement])
    return InputError(f"{purpose} needs a library that is not installed. To add it: {command}")
