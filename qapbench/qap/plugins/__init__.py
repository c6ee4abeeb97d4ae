"""Finds a strategy: a built-in one, a Python function or class, or an executable."""

import os
import pickle
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any

from qapbench.core.errors import InputError, unknown
from qapbench.core.run import Reference
from qapbench.core.strategy import Strategy
from qapbench.plugins.fingerprint import name_of
from qapbench.plugins.loading import installed, load_function
from qapbench.plugins.revision import with_pins
from qapbench.qap.plugins.executable import executable_strategy
from qapbench.qap.plugins.function import function_strategy
from qapbench.qap.solvers import STRATEGIES

Solver = str | Callable[..., Any] | Sequence[str | os.PathLike[str]]
"""A name, `module:function`, `file.py:function`, a function or class, or a command's words."""

# These names always mean the built-in strategy. For any other, an installed plug-in comes first.
_ALWAYS_BUILT_IN = frozenset(
    {"annealing", "auto", "bls", "concentric", "descent", "fant", "faq", "grasp", "head", "iris"}
    | {"memetic", "portfolio", "tabu"}
)


def names() -> list[str]:
    """The built-in strategies and those of installed packages."""
    return sorted({*STRATEGIES.names(), *installed()})


def resolve(solver: Solver | Reference) -> Strategy:
    if callable(solver):
        # `solve` stores no run, so this needs no revision.
        return function_strategy(name_of(solver), solver, revision="")
    reference = _reference(solver)
    name, address = reference.name, _address_of(reference)
    if reference.command is not None:
        words = [word for word in reference.command[1:] if not os.path.isfile(word)]  # noqa: PTH113
        return with_pins(executable_strategy(name, reference.command), reference.pins, words)
    if reference.pickled is not None:
        function, revision = pickle.loads(reference.pickled), str(reference.revision)
    elif address is not None:
        function, revision = load_function(address)
    else:
        return _built_in(name)
    return with_pins(
        function_strategy(name, function, revision), reference.pins, [name_of(function)]
    )


def _address_of(reference: Reference) -> str | None:
    """Where its function is, unless it is built in."""
    name = reference.name
    if reference.function is not None or ":" in name:
        return reference.function or name
    if name in _ALWAYS_BUILT_IN or reference.built_in or reference.command:
        return None
    unheard_of = name not in STRATEGIES.names()  # It may have been installed a moment ago.
    return installed(look_again=unheard_of).get(name)


def _built_in(name: str) -> Strategy:
    try:
        return STRATEGIES[name]
    except InputError:
        raise unknown("solver", name, names()) from None


def _reference(solver: object) -> Reference:
    if isinstance(solver, Reference):
        return solver
    if isinstance(solver, str):
        return Reference(solver)
    if isinstance(solver, list | tuple) and solver:
        words = tuple(map(str, solver))
        return Reference(PurePath(words[0]).stem, command=words)
    raise InputError(
        f"a solver is a name, a function, a class or a command as a list, not {solver!r:.60}"
    )
