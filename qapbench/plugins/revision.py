"""A plug-in's revision: a hash of its code, so that an edit invalidates its stored runs.

Python files are followed through their imports, as far as these are the user's own. The imports
are read from the source, which gives one answer in every process, whatever else it has loaded.
"""

import ast
import hashlib
import json
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.run import Pins
from qapbench.core.strategy import Strategy

_SUFFIXES = (*EXTENSION_SUFFIXES, ".py")


def revision_of(words: Sequence[str], files: Iterable[Path] = ()) -> str:
    """Depends on the files' contents, and not on their places or times."""
    digests = list(map(file_digest, with_imports(files)))
    return hashlib.sha256(json.dumps([words, digests]).encode()).hexdigest()[:16]


def with_imports(files: Iterable[Path]) -> list[Path]:
    found: dict[Path, None] = {}
    waiting = [file.resolve() for file in files]
    roots = [*map(_import_root, waiting), Path.cwd(), *map(Path, sys.path)] if waiting else []
    folders = _own_folders(roots)
    while waiting:
        if (file := waiting.pop()) not in found:
            found[file] = None
            waiting += _imported_by(file, folders)
    return list(found)


def with_pins(strategy: Strategy, pins: Pins, words: Sequence[str]) -> Strategy:
    """The plug-in, with a revision that heeds the pins. `words` count beside a `version`."""
    code = strategy.revision if pins.version is None else revision_of([*words, pins.version])

    def revision_for(parameters: Mapping[str, Any]) -> str:
        given = set(texts_in(parameters))
        more = [digest for name, digest in pins.files if digest and name in given]
        more += filter(None, [pins.state_digest])
        revision = revision_of([code, *more]) if more else code
        return dict(pins.kept).get(revision, revision)

    return replace(strategy, revision_by_parameters=revision_for)


def texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)


def module_files(name: str, folder: Path) -> Iterator[Path]:
    """The files in a folder that importing a dotted name would run."""
    for part in filter(None, name.split(".")):
        candidates = [folder / part / "__init__.py", *(folder / (part + s) for s in _SUFFIXES)]
        yield from filter(Path.is_file, candidates)
        folder /= part


def file_digest(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None


def _imported_by(file: Path, folders: Sequence[Path]) -> Iterator[Path]:
    root = _import_root(file)
    package = file.relative_to(root).parts[0]
    for level, name in _imports(file):
        top = name.partition(".")[0]
        if level:
            for folder in file.parents[level - 1 : level]:
                yield from module_files(name, folder)
        elif top != "qapbench":
            # Of the installed libraries, only the plug-in's own package counts.
            for folder in [root] if top == package else folders:
                yield from module_files(name, folder)


def _imports(file: Path) -> Iterator[tuple[int, str]]:
    """Each name that may be a module, with the number of dots before it."""
    if file.suffix != ".py":
        return
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError, OSError):  # Running it will say what is wrong.
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((0, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.level, f"{node.module or ''}.{alias.name}") for alias in node.names)
            if node.level and not node.module:
                yield node.level, "__init__"


def _import_root(file: Path) -> Path:
    """The folder above the outermost package that holds the file."""
    return next(folder for folder in file.parents if not (folder / "__init__.py").is_file())


def is_users_own(file: Path) -> bool:
    """Whether it is neither Python's nor an installed library's."""
    installed = {"site-packages", "dist-packages"}.intersection(file.parts)
    return file.is_file() and not installed and bool(_own_folders([file.parent]))


def _own_folders(folders: Iterable[Path]) -> list[Path]:
    standard = Path(sysconfig.get_path("stdlib")).resolve()
    return [
        folder
        for folder in dict.fromkeys(map(Path.resolve, folders))
        if not folder.is_relative_to(standard)
        and folder.name not in ("site-packages", "dist-packages")
    ]
