"""An executable's arguments, with placeholders such as `{instance}`. No shell reads them."""

import os
import re
import shutil
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import pairwise, takewhile
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.plugins.revision import module_files

SUPPLIED = ("instance", "seed", "seconds", "iterations", "start")

# `{{name}}` is the text `{name}`. A script's `${name}`, and any other braces, stay as they are.
_PLACEHOLDER = re.compile(r"\{(\{[A-Za-z_]\w*\})\}|(?<!\$)\{([A-Za-z_]\w*)\}")


class Template:
    def __init__(self, owner: str, words: Sequence[str]) -> None:
        self.words = [str(_program(owner, words[0])), *words[1:]]
        found = (name for word in words[1:] for name in _placeholders(word))
        self.placeholders = list(dict.fromkeys(found))
        if "instance" not in self.placeholders:
            near = get_close_matches("instance", self.placeholders, n=1)
            hint = f", not {{{near[0]}}}" if near else ", for the file to solve"
            raise InputError(f"{owner}: the command needs the argument {{instance}}{hint}")

    def fill(self, values: Mapping[str, object]) -> list[str]:
        def text(match: re.Match[str]) -> str:
            return match[1] or _as_argument(values[match[2]])

        return [self.words[0], *(_PLACEHOLDER.sub(text, word) for word in self.words[1:])]

    def code(self) -> list[Path]:
        """The program, the files named before the first placeholder, and later executables.

        Other files are left out, since the program may write to them.
        """
        leading = list(takewhile(lambda word: not _placeholders(word), self.words))
        files = [
            Path(word)
            for word in self.words
            if os.path.isfile(word)  # noqa: PTH113 (a Path raises for a word too long to be one)
            and (word in leading or os.access(word, os.X_OK))
        ]
        for option, name in pairwise(leading):
            if option == "-m":
                files += module_files(f"{name}.__main__", Path.cwd())
        return files


def _placeholders(word: str) -> list[str]:
    return [match[2] for match in _PLACEHOLDER.finditer(word) if match[2]]


def _program(owner: str, word: str) -> Path:
    """Found as a shell would find it, or else in the working folder."""
    path = Path(os.path.expanduser(word))  # noqa: PTH111 (a Path raises for an unknown user)
    if found := shutil.which(word) or shutil.which(path.absolute()):
        return Path(found).absolute()
    if path.is_file():
        raise InputError(f"{owner}: {word} is not executable; chmod +x it, or name its interpreter")
    raise InputError(f"{owner}: there is no program {word!r}, here or on the PATH")


def _as_argument(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return ",".join(map(_as_argument, value))
    return "" if value is None else str(value)
