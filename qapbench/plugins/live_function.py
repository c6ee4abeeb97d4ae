"""A plug-in that is given as an object, in a form that its worker processes can load."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Any

import cloudpickle

from qapbench.core.errors import InputError
from qapbench.core.run import Reference
from qapbench.plugins.fingerprint import fingerprint, import_address, name_of, own_files
from qapbench.plugins.sending import pickled


def live_reference(name: str | None, function: Callable[..., Any]) -> Reference:
    """By its address if it has one, so that it shares its runs with the command line's."""
    name, home = name or name_of(function), sys.modules.get(getattr(function, "__module__", ""))
    if (address := import_address(function)) and is_on_the_path(home):
        return Reference(name, address)
    try:
        with _copied(None if is_on_the_path(home) else home):
            sent = pickled(function)
    except Exception as error:
        raise InputError(f"{name} cannot be sent to a worker process: {error}") from None
    return Reference(
        name,
        f"__main__:{name}",
        pickled=sent,
        revision=fingerprint(function),
        released_revision=fingerprint(function, as_released=True),
        sources=tuple(own_files(function)),
    )


def is_on_the_path(module: ModuleType | None) -> bool:
    if module is None or module.__spec__ is None or module.__name__ == "__main__":
        return False
    spec, parts = None, module.__name__.split(".")
    for end in range(1, len(parts) + 1):
        folders = list(spec.submodule_search_locations or ()) if spec else None
        if (spec := PathFinder.find_spec(".".join(parts[:end]), folders)) is None:
            return False
    return spec is not None and spec.origin == module.__spec__.origin


@contextmanager
def _copied(module: ModuleType | None) -> Iterator[None]:
    """Makes cloudpickle copy what it needs of a module, as it always does for `__main__`."""
    if module is None or module.__name__ in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)
