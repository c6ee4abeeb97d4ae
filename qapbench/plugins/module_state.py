"""What a caller has changed in a plug-in's modules, which a worker would import afresh.

The modules are imported in a new process, and their values compared with the caller's. Those that
differ are sent along. One that differs between two fresh imports, such as a time, counts from
the first call on. The comparison is kept, so a later edit to a file is no change of the caller's.
"""

import inspect
import json
import logging
import pickle
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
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
from qapbench.plugins.revision import is_users_own, with_imports
from qapbench.plugins.sending import pickled

_SECONDS_TO_IMPORT = 120
_PROBE = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    "from qapbench.plugins.module_state import probe; probe(*sys.argv[1:3])"
)
# By module: its spec, which a reload replaces, and the digests of its values as they were imported.
_as_imported: dict[str, tuple[ModuleSpec | None, dict[str, str]]] = {}


def changed_state(owner: str, sources: Iterable[Path]) -> tuple[bytes, str]:
    """The pickled changes and their digest. Both are empty if there is none."""
    modules = {module.__name__: dict(_values(module)) for module in _loaded_modules(sources)}
    values = {at: value for own in modules.values() for at, value in own.items()}
    digests = {at: _digest(value) for at, value in values.items()}
    known = {name: _as_imported[name][0] for name in modules.keys() & _as_imported.keys()}
    if new := [name for name in modules if known.get(name) is not sys.modules[name].__spec__]:
        if (fresh := _fresh_digests(new)) is None:
            return b"", ""  # The worker will say why they cannot be imported.
        if any(digests[at] != fresh.get(at) for name in new for at in modules[name]):
            again = _fresh_digests(new) or fresh
            fresh |= {at: digests.get(at, "") for at in fresh if fresh[at] != again.get(at)}
        _as_imported.update({name: (sys.modules[name].__spec__, fresh) for name in new})
    values = {
        at: value
        for name, own in modules.items()
        for at, value in own.items()
        if digests[at] != _as_imported[name][1].get(at)
    }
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


def _loaded_modules(sources: Iterable[Path]) -> Iterator[ModuleType]:
    """The user's modules among these files and their imports."""
    files = {file for file in with_imports(sources) if is_users_own(file)}
    names = {file.name for file in files}
    for module in list(sys.modules.values()):
        path = vars(module).get("__file__") if isinstance(module, ModuleType) else None
        is_named = isinstance(path, str) and Path(path).name in names
        if is_named and Path(str(path)).resolve() in files and is_on_the_path(module):
            yield module


def _values(space: object, home: str = "") -> Iterator[tuple[str, Any]]:
    """A module's globals, and the attributes of what it defines, each by `home name`."""
    home, found = home or f"{vars(space)['__name__']}:", dict(vars(space))
    if isinstance(space, FunctionType):
        yield from (
            (f"{home} {key}", getattr(space, key)) for key in ("__defaults__", "__kwdefaults__")
        )
    for name, value in found.items():
        if (
            name.startswith(("__", "_abc_"))
            or inspect.ismodule(value)
            or inspect.isdatadescriptor(value)
        ):
            continue
        yield f"{home} {name}", value
        address = f"{home}{'' if home.endswith(':') else '.'}{name}"
        if isinstance(value, type | FunctionType) and import_address(value) == address:
            yield from _values(value, address)


def _digest(value: Any) -> str:
    with suppress(Exception):  # Any object may be here, and some refuse to be looked at.
        return content_digest(value)
    return type(value).__name__


def _name(at: str) -> str:
    return re.sub("[: ]+", ".", at)


def _fresh_digests(modules: list[str]) -> dict[str, str] | None:
    with TemporaryDirectory() as folder, suppress(OSError, subprocess.TimeoutExpired):
        names, file = " ".join(modules), Path(folder, "digests.json")
        command = [sys.executable, "-P", "-c", _PROBE, names, str(file), *sys.path]
        subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS_TO_IMPORT
        )
        return dict(json.loads(file.read_text()))
    return None
