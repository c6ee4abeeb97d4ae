"""Loads the function or class that `module:name` or `path/to/file.py:name` stands for."""

import hashlib
import importlib
import inspect
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import lru_cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from qapbench.core.errors import InputError, unknown
from qapbench.plugins.revision import revision_of


def load_function(address: str) -> tuple[Callable[..., Any], str]:
    """The function or class, and its revision."""
    found, files = function_and_files(address)
    return found, revision_of([address.rpartition(":")[2]], files)


def function_and_files(address: str) -> tuple[Callable[..., Any], list[Path]]:
    place, _, attribute = address.rpartition(":")
    if not place or not attribute:
        raise InputError(
            f"a plug-in is written module:function or path/to/file.py:function, not {address!r}"
        )
    _search_first(Path.cwd())
    try:
        with redirect_stdout(sys.stderr):  # Standard output is for the tables.
            module = _from_file(place) if place.endswith(".py") else importlib.import_module(place)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {place}: {type(error).__name__}: {error}") from error

    found: Any = module
    for part in attribute.split("."):
        if not hasattr(found, part):
            public = (name for name, value in vars(found).items() if callable(value))
            raise InputError(f"{place}: {unknown('function', part, public)}")
        found = getattr(found, part)
    if not callable(found):
        raise InputError(f"{address} is {found!r:.40}, not a function or a class")
    homes = (getattr(home, "__file__", None) for home in (module, inspect.getmodule(found)))
    return found, [Path(file) for file in dict.fromkeys(homes) if file]


def _from_file(place: str) -> ModuleType:
    """Runs a file once for each content that it has. Two files of one name do not collide."""
    path = Path(place).expanduser().resolve()
    source = path.read_bytes()
    name = "qapbench_plugin_" + hashlib.sha256(bytes(path) + source).hexdigest()[:16]
    if name not in sys.modules:
        _search_first(path.parent)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _search_first(folder: Path) -> None:
    """The folder stays on the path, since a plug-in may import its neighbours at any time."""
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    importlib.invalidate_caches()


def installed(*, look_again: bool = False) -> dict[str, str]:
    """The addresses of the plug-ins that packages have registered, by name."""
    if look_again:
        _entry_points.cache_clear()
    return _entry_points(tuple(sys.path))


@lru_cache
def _entry_points(path: tuple[str, ...]) -> dict[str, str]:
    """Reading the installed packages takes longer than a short run, so it is done once."""
    points = entry_points(group="qapbench.strategies")
    return {point.name: f"{point.module}:{point.attr or ''}" for point in points}
