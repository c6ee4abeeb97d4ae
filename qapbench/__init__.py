"""Benchmarks and experiments for quadratic assignment heuristics.

The quadratic assignment problem (QAP) is to put each facility at a location of its own, so that
the sum of flow times distance, over all pairs of facilities, is least. :func:`load` or
:class:`Instance` gives a problem, and :func:`solve` searches it.

The public interface is the names in `__all__`, and the modules :mod:`qapbench.qap.algebra`,
:mod:`qapbench.qap.bounds` and :mod:`qapbench.qap.combinatorics`. A module that the API reference
does not describe is internal, except for the imports of the example in :doc:`/architecture`.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from qapbench.core.moved import RELEASED_PATHS
from qapbench.qap.analysis.features import features
from qapbench.qap.bounds import lower_bound
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.generation import generate
from qapbench.qap.io.load import load
from qapbench.qap.matching import Match, match_graphs
from qapbench.qap.plugins.conformance import check_strategy
from qapbench.qap.scipy_interface import quadratic_assignment
from qapbench.qap.search.result import Result
from qapbench.qap.search.swap_table import SwapTable
from qapbench.qap.solve import solve

for _path in RELEASED_PATHS.keys() & sys.modules.keys():
    sys.modules.setdefault(RELEASED_PATHS[_path], sys.modules[_path])

if TYPE_CHECKING:
    from qapbench import pallet, plant, plots
    from qapbench.study.api import run
    from qapbench.study.read_runs import read_runs
else:

    def __getattr__(name: str) -> object:
        """Loads pandas and matplotlib only for those who ask for what needs them."""
        if name == "read_runs":
            return import_module("qapbench.study.read_runs").read_runs
        if name == "run":
            return import_module("qapbench.study.api").run
        if name in ("pallet", "plant", "plots"):
            return import_module(f"qapbench.{name}")
        raise AttributeError(f"module 'qapbench' has no attribute {name!r}")


__all__ = [
    "Instance",
    "Match",
    "Result",
    "SwapTable",
    "check_strategy",
    "features",
    "generate",
    "load",
    "lower_bound",
    "match_graphs",
    "pallet",
    "plant",
    "plots",
    "quadratic_assignment",
    "read_runs",
    "run",
    "solve",
]
