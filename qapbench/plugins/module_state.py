"""What a caller has changed in a plug-in's modules, which a worker would import afresh.

The modules are imported in a new process, and their values compared with the caller's. Those that
differ are sent along. One that differs between two fresh imports, such as a time, is left alone.
"""

import inspect
import json
import logging
import pickle
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from types import FunctionType, ModuleType
from typing import Any

from qapbench.core.errors import InputError, listed
from qapbench.plugins.fingerprint import content_digest, import_address
from qapbench.plugins.live_function import is_on_the_path
from qapbench.plugins.revision import file_digest, is_users_own, with_imports
from qapbench.plugins.sending import pickled

_SECONDS_TO_IMPORT = 120
_PROBE = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    "from qapbench.plugins.module_state import probe; probe(*sys.argv[1:3])"
)
_first_seen: dict[str, tuple[ModuleSpec | None, str]] = {}  # A reload brings a new spec.


def changed_state(owner: str, sources: Iterable[Path]) -> tuple[bytes, str]:
    """The pickled changes and their digest. Both are empty if there is none."""
    if not (modules := tuple(_loaded_modules(sources))):
        return b"", ""
    values = {at: value for name, _ in modules for at, value in _values(sys.modules[name])}
    digests = {at: _digest(value) for at, value in values.items()}
    for attempt in 1, 2:
        if (fresh := _fresh_digests(modules, attempt)) is None:
            return b"", ""  # The worker will say why they cannot be imported.
        first = _fresh_digests(modules, 1) or {}
        values = {at: values[at] for at in values if digests[at] != fresh.get(at) == first.get(at)}
        if not values:
            return b"", ""
    for at, value in values.items():
        try:
            pickled(value)
        except Exception as error:
            raise InputError(
                f"{owner}: {_name(at)} has changed since it was imported, and cannot be sent to a "
                f"worker process: {error}"
            ) from None
    names = listed(list(map(_name, values)))
    logging.getLogger(__name__).info(
        f"{owner}: its workers get {names} as changed since the import"
    )
    return pickled(values), content_digest(sorted((at, digests[at]) for at in values))


def restore_state(state: bytes) -> None:
    for at, value in pickle.loads(state).items() if state else ():
        home, _, name = at.rpartition(" ")
        setattr(resolve_name(home), name, value)


def probe(names: str, file: str) -> None:
    """The new process runs this."""
    modules = list(map(import_module, names.split()))
    digests = {at: _digest(value) for module in modules for at, value in _values(module)}
    Path(file).write_text(json.dumps(digests))


def _loaded_modules(sources: Iterable[Path]) -> Iterator[tuple[str, str]]:
    """The user's modules among these files and their imports, each with its file's digest.

    One whose file was edited after an earlier call is left out, so that the edit takes effect.
    """
    files = {file for file in with_imports(sources) if is_users_own(file)}
    names = {file.name for file in files}
    for name, module in list(sys.modules.items()):
        path = vars(module).get("__file__") if isinstance(module, ModuleType) else None
        if not isinstance(path, str) or (file := Path(path)).name not in names:
            continue
        if file.resolve() in files and is_on_the_path(module):
            spec, digest = now = module.__spec__, file_digest(file)
            if name not in _first_seen or _first_seen[name][0] is not spec:
                _first_seen[name] = now
            if _first_seen[name][1] == digest:
                yield name, digest


def _values(module: ModuleType) -> Iterator[tuple[str, Any]]:
    """Its globals, its classes' plain attributes and its functions' defaults, by `home name`."""
    for name, value in list(vars(module).items()):
        if name.startswith("__") or inspect.ismodule(value):
            continue
        yield f"{module.__name__} {name}", value
        if (home := import_address(value)) != f"{module.__name__}:{name}":
            continue
        if isinstance(value, FunctionType):
            for key in "__defaults__", "__kwdefaults__":
                yield f"{home} {key}", getattr(value, key)
        elif inspect.isclass(value):
            for key, item in vars(value).items():
                if not key.startswith(("__", "_abc_")) and not inspect.isdatadescriptor(item):
                    yield f"{home} {key}", item


def _digest(value: Any) -> str:
    with suppress(Exception):  # Any object may be here, and some refuse to be looked at.
        return content_digest(value)
    return type(value).__name__


def _name(at: str) -> str:
    return at.replace(":", ".").replace(" ", ".")


@lru_cache
def _fresh_digests(modules: tuple[tuple[str, str], ...], attempt: int) -> dict[str, str] | None:
    with TemporaryDirectory() as folder, suppress(OSError, subprocess.TimeoutExpired):
        names, file = " ".join(name for name, _ in modules), Path(folder, str(attempt))
        command = [sys.executable, "-P", "-c", _PROBE, names, str(file), *sys.path]
        subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS_TO_IMPORT
        )
        return dict(json.loads(file.read_text()))
    return None
