"""Benchmarks and experiments for quadratic assignment heuristics.

The quadratic assignment problem (QAP) is to put each facility at a location of its own, so that
the sum of flow times distance, over all pairs of facilities, is least. :func:`load` or
:class:`Instance` gives a problem, and :func:`solve` searches it.

The public interface is the names in `__all__`, and the modules :mod:`qapbench.qap.algebra`,
:mod:`qapbench.qap.bounds` and :mod:`qapbench.qap.combinatorics`. A module that the API reference
does not describe is internal, except for the imports of the example in :doc:`/architecture`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from qapbench.qap.features import features
from qapbench.qap.generation import generate
from qapbench.qap.instance import Instance
from qapbench.qap.load import load
from qapbench.qap.plugins.conformance import check_strategy
from qapbench.qap.result import Result
from qapbench.qap.scipy_interface import quadratic_assignment
from qapbench.qap.solve import solve

if TYPE_CHECKING:
    from qapbench import pallet, plots
    from qapbench.report.runs import read_runs
else:

    def __getattr__(name: str) -> object:
        """Loads pandas and matplotlib only for those who ask for what needs them."""
        if name == "read_runs":
            return import_module("qapbench.report.runs").read_runs
        if name in ("pallet", "plots"):
            return import_module(f"qapbench.{name}")
        raise AttributeError(f"module 'qapbench' has no attribute {name!r}")


__all__ = [
    "Instance",
    "Result",
    "check_strategy",
    "features",
    "generate",
    "load",
    "pallet",
    "plots",
    "quadratic_assignment",
    "read_runs",
    "solve",
]
