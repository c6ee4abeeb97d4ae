"""The revision of a function that has no file to hash, such as one in a notebook.

It covers the function's code and all that this refers to: defaults, closures, globals, and the
files of the user's own modules. Line numbers and addresses play no part, so it is the same after a
restart.
"""

import hashlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial, reduce
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from qapbench.qap.plugins.revision import is_users_own, revision_of

_PLAIN = (type(None), type(...), int, float, complex, str, bytes)
_CHANGED_BY_PYTHON = {"__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl"}


def fingerprint(function: object) -> str:
    return _digest(function, ())[:16]


def name_of(function: object) -> str:
    if isinstance(function, partial):
        return name_of(function.func)
    return str(getattr(function, "__name__", type(function).__name__))


def import_address(value: object) -> str | None:
    """`module:name`, if that is where the value is found."""
    home, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if isinstance(home, str) and isinstance(name, str) and home != "__main__":
        with suppress(AttributeError, KeyError):
            if reduce(getattr, name.split("."), sys.modules[home]) is value:
                return f"{home}:{name}"
    return None


def _digest(value: Any, above: tuple[int, ...]) -> str:
    if id(value) in above:
        return f"cycle {above.index(id(value))}"
    if isinstance(value, _PLAIN):
        text = repr(value)
    else:
        parts = [_digest(part, (*above, id(value))) for part in _parts(value)]
        text = type(value).__name__ + " ".join(
            sorted(parts) if isinstance(value, set | frozenset) else parts
        )
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _parts(value: Any) -> Iterator[Any]:
    if isinstance(value, list | tuple | set | frozenset):
        yield from value
    elif isinstance(value, dict):
        yield from value.items()
    elif isinstance(value, ModuleType):
        file = getattr(value, "__file__", None)
        own = file and not value.__name__.startswith("qapbench") and is_users_own(Path(file))
        yield revision_of([], [Path(str(file))]) if own else value.__name__
    elif address := import_address(value):
        yield from (address, sys.modules[value.__module__])
    elif isinstance(value, CodeType):
        yield from (value.co_code, value.co_consts, value.co_names, value.co_varnames)
    elif isinstance(value, FunctionType):
        yield from (value.__code__, value.__defaults__, value.__kwdefaults__)
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # It is empty.
                yield cell.cell_contents
        known = value.__globals__
        yield {name: known[name] for name in _names(value.__code__) if name in known}
    elif inspect.isclass(value):
        own = {key: item for key, item in vars(value).items() if key not in _CHANGED_BY_PYTHON}
        yield from (value.__name__, value.__bases__, own)
    elif isinstance(value, property):
        yield from (value.fget, value.fset)
    elif isinstance(value, cached_property):
        yield value.func
    elif hasattr(value, "__wrapped__"):  # As under Numba's decorators, or `staticmethod`.
        yield value.__wrapped__
    else:
        with suppress(TypeError):  # What cannot be pickled counts by its type alone.
            pickled = value.__reduce_ex__(4)
            for part in pickled if isinstance(pickled, tuple) else [pickled]:
                yield list(part) if isinstance(part, Iterator) else part


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
