"""Lengthens the limits after which qapbench gives up, so that a busy machine meets none of them.

A test of such a limit sets it short again.
"""

from functools import wraps
from importlib import import_module

PATIENCE = 120
"""The seconds after which a test stops waiting for what should take a moment."""

_EXTRA = 2 * PATIENCE  # so that a test can tell a prompt end from one that a limit forced
_LIMITS = {
    "qapbench.pallet.loading": ["DEFAULT_SECONDS"],
    "qapbench.qap.plugins.conformance": ["_SECONDS_LATE", "_SECONDS_TO_END"],
    "qapbench.qap.plugins.executable": ["_SPARE_SECONDS"],
    "qapbench.qap.solvers.exact": ["_SECONDS_WITHOUT_A_LIMIT"],
    "qapbench.runner.isolation.parent": ["_SECONDS_TO_ANSWER"],
}


def lengthen(module_name, *names):
    module = import_module(module_name)
    for name in names:
        setattr(module, name, getattr(module, name) + _EXTRA)


def lengthen_limits():
    for module_name, names in _LIMITS.items():
        lengthen(module_name, *names)
    parent = import_module("qapbench.runner.isolation.parent")
    usual = parent.default_timeout
    parent.default_timeout = wraps(usual)(lambda stop: usual(stop) + _EXTRA)
