"""The revision of a function that has no file to hash, such as one in a notebook.

It covers the function's code and all that this refers to: defaults, closures, globals, and the
files of the user's own modules. Line numbers and addresses play no part, so it is the same after a
restart.

Each object counts by what pickling would send of it. Stored runs have revisions from a hash that
left out some of that. It is still computed, to recognise those runs, and `_once_missed` is the
difference. Where that is empty the two are equal.
"""

import dis
import hashlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from qapbench.core.moved import RELEASED_PATHS
from qapbench.plugins.revision import is_users_own, module_files, revision_of
from qapbench.plugins.sending import generator_address

_PLAIN = (type(None), type(...), int, float, complex, str, bytes)
_TAKEN_APART = (*_PLAIN, list, tuple, dict, set, frozenset)
_CHANGED_BY_PYTHON = {"__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl"}


def fingerprint(function: object, *, as_released: bool = False) -> str:
    return _Digests(as_released).of(function)[:16]


def own_files(function: object) -> list[Path]:
    """Those of the user's modules that it refers to."""
    digests = _Digests()
    digests.of(function)
    return digests.files


def content_digest(value: object) -> str:
    """As `fingerprint`, but a module counts by its name alone."""
    return _Digests(reads_files=False).of(value)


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


@dataclass(frozen=True)
class _Module:
    name: str
    file: str | None


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


class _Digests:
    """Hashes each object once. One that is met again, even within itself, counts by its number."""

    def __init__(self, as_released: bool = False, *, reads_files: bool = True) -> None:
        self._as_released, self._reads_files = as_released, reads_files
        self.files: list[Path] = []
        self._met: dict[int, tuple[int, object]] = {}  # They are kept, so that no id is reused.

    def of(self, value: Any) -> str:
        is_known = id(value) in self._met
        if isinstance(value, _PLAIN):
            text = repr(value)
        elif isinstance(value, _Module):
            text = repr(self._revision(value))
        elif is_known:
            text = f"again {self._met[id(value)][0]}"
        elif address := generator_address(value):  # Each run seeds it anew.
            text = address
        elif isinstance(value, set | frozenset):  # Its order differs from process to process.
            text = " ".join(sorted(map(self._apart, value)))
        else:
            if not isinstance(value, tuple):  # Equal tuples may or may not be one object.
                self._met[id(value)] = len(self._met), value
            text = type(value).__name__ + " ".join(map(self.of, _parts(value, self._as_released)))
        if not (self._as_released or is_known) and (missed := list(_once_missed(value))):
            self._met.setdefault(id(value), (len(self._met), value))
            text += " ".join(map(self.of, missed))
        return _hashed(text)

    def _revision(self, module: "_Module") -> str:
        """A library counts by its name, and a module of the user's by its files."""
        name, file = module.name, Path(module.file or "")
        if self._reads_files and name.partition(".")[0] != "qapbench" and is_users_own(file):
            self.files.append(file)
            return revision_of([], [file])
        return RELEASED_PATHS.get(name, name)

    def _apart(self, value: Any) -> str:
        """As `of`, but what it meets is forgotten."""
        known = len(self._met)
        digest = self.of(value)
        while len(self._met) > known:
            self._met.popitem()
        return digest


def _parts(value: Any, as_released: bool) -> Iterator[Any]:
    if isinstance(value, list | tuple):
        yield from value
    elif isinstance(value, dict | MappingProxyType):
        yield from value.items()
    elif hasattr(type(value), "_qapbench_identity"):  # An instance, without its caches.
        yield from value._qapbench_identity()
    elif isinstance(value, ModuleType):
        yield _Module(value.__name__, getattr(value, "__file__", None))
    elif address := import_address(value):
        home = value.__module__
        yield from (address.replace(home, RELEASED_PATHS.get(home, home), 1), sys.modules[home])
    elif isinstance(value, CodeType):
        yield from (value.co_code, value.co_consts, value.co_names, value.co_varnames)
    elif isinstance(value, FunctionType):
        yield from _parts_of_function(value)
    elif hasattr(value, "py_func"):  # Numba's, whose other state changes as it compiles.
        yield from (value.py_func, getattr(value, "targetoptions", None))
    elif inspect.isclass(value) and hasattr(value, "class_type"):  # Numba's too.
        yield value.class_type.jit_methods
    elif inspect.isclass(value):
        own = {key: item for key, item in vars(value).items() if key not in _CHANGED_BY_PYTHON}
        yield from (value.__name__, value.__bases__, own)
    elif isinstance(value, property):
        yield from (value.fget, value.fset)
    elif isinstance(value, cached_property):
        yield value.func
    else:
        yield getattr(value, "__wrapped__", None)
        try:
            yield from _reduced(value)
        except TypeError:
            if not as_released:  # Pickle has a rule of its own for it, or else it cannot be sent.
                with suppress(Exception):
                    yield cloudpickle.dumps(value)


def _reduced(value: Any) -> Iterator[Any]:
    pickled = value.__reduce_ex__(4)
    for part in pickled if isinstance(pickled, tuple) else [pickled]:
        yield list(part) if isinstance(part, Iterator) else part


def _once_missed(value: Any) -> Iterator[Any]:
    """What `_parts` leaves out of code, and of a subclass of a type that it takes apart itself."""
    if isinstance(value, CodeType):
        yield from filter(None, [value.co_exceptiontable])
    elif isinstance(value, _TAKEN_APART) and type(value) not in (*_TAKEN_APART, bool, np.float64):
        with suppress(TypeError):
            yield from _reduced(value)


def _parts_of_function(function: FunctionType) -> Iterator[Any]:
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__, vars(function))
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # It is empty.
            yield cell.cell_contents
    for step in _instructions(function.__code__):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield function.__globals__.get(step.argval)
        elif step.opname == "IMPORT_NAME":
            for folder in dict.fromkeys(sys.path):
                for file in module_files(step.argval, Path(folder)):
                    yield _Module(step.argval, str(file))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
