"""Finds a strategy, built in or not."""

from collections.abc import Callable
from typing import Any

from qapbench.core.problem import Reference
from qapbench.core.strategy import Strategy
from qapbench.qap.solvers import STRATEGIES


def names() -> list[str]:
    return STRATEGIES.names()


def resolve(solver: str | Reference | Callable[..., Any]) -> Strategy:
    return STRATEGIES[solver.name if isinstance(solver, Reference) else str(solver)]
