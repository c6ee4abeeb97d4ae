"""Pickles a plug-in for its worker, and gives each run global random generators of its own."""

import io
import random
import sys
from collections.abc import Callable
from functools import lru_cache
from pkgutil import resolve_name
from typing import Any

import cloudpickle
import numpy as np

# `from random import shuffle` binds a method of the first. A copy of it could not be seeded.
_GLOBAL_GENERATORS = "random:random.__self__", "numpy.random:shuffle.__self__"


def seed_global_generators(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002 (It is the plug-in that uses this generator.)
    if seed_torch := getattr(sys.modules.get("torch"), "manual_seed", None):
        seed_torch(seed)


def generator_address(value: object) -> str | None:
    """Where to find it, if it is one of the global generators."""
    if not isinstance(value, random.Random | np.random.RandomState):
        return None
    return next((at for at in _GLOBAL_GENERATORS if resolve_name(at) is value), None)


def pickled(value: object) -> bytes:
    _Pickler(stream := io.BytesIO()).dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if address := generator_address(value):
            return resolve_name, (address,)
        if isinstance(value, type(lru_cache(print))) and not _goes_by_name(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _goes_by_name(function: Any) -> bool:
    home = function.__module__
    is_copied = home == "__main__" or home in cloudpickle.list_registry_pickle_by_value()
    return not is_copied and "<locals>" not in function.__qualname__


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return lru_cache(**parameters)(function)
