"""Benchmarks and experiments for quadratic assignment heuristics.

The names in `__all__` are the public interface. Every other module is internal.
"""

from qapbench.qap.instance import Instance
from qapbench.qap.load import load
from qapbench.qap.result import Result
from qapbench.qap.solve import solve

__all__ = ["Instance", "Result", "load", "solve"]
