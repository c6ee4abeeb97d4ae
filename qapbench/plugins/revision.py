"""A plug-in's revision: a hash of its code, so that an edit invalidates its stored runs.

Python files are followed through their imports, as far as these are the user's own. The imports
are read from the source, which gives one answer in every process, whatever else it has loaded.
"""

import ast
import hashlib
import json
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from qapbench.core.errors import InputError

_SUFFIXES = (*EXTENSION_SUFFIXES, ".py")


def revision_of(words: Sequence[str], files: Iterable[Path]) -> str:
    """Depends on the files' contents, and not on their places or times."""
    digests: dict[Path, str] = {}
    waiting = [file.resolve() for file in files]
    folders = _own_folders([*map(_import_root, waiting), Path.cwd(), *map(Path, sys.path)])
    while waiting:
        if (file := waiting.pop()) not in digests:
            digests[file] = _digest(file)
            waiting += _imported_by(file, folders)
    return hashlib.sha256(json.dumps([words, list(digests.values())]).encode()).hexdigest()[:16]


def module_files(name: str, folder: Path) -> Iterator[Path]:
    """The files in a folder that importing a dotted name would run."""
    for part in filter(None, name.split(".")):
        candidates = [folder / part / "__init__.py", *(folder / (part + s) for s in _SUFFIXES)]
        yield from filter(Path.is_file, candidates)
        folder /= part


def _digest(file: Path) -> str:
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
    except (SyntaxError, ValueError):  # Running it will say what is wrong.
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
