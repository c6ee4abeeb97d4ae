"""The problems. The runner, the study and the command line know them only through this module."""

from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.keys import Key
from qapbench.core.run import Reference
from qapbench.core.strategy import Strategy
from qapbench.pallet.problem import PALLET
from qapbench.problem import Problem
from qapbench.qap.problem import QAP

PROBLEMS: dict[str, Problem[Any]] = {problem.name: problem for problem in (QAP, PALLET)}


def problem_of(spec: str) -> Problem[Any]:
    """The problem of an entry of `instances`. The QAP recognises any, so it is asked last."""
    return next(problem for problem in reversed(PROBLEMS.values()) if problem.recognises(spec))


def problems_keys() -> dict[str, Key]:
    return {key.name: key for problem in PROBLEMS.values() for key in problem.keys}


def strategy_for(reference: Reference, spec: str) -> Strategy:
    """The strategy of that name for an entry of `instances`."""
    problem, name = problem_of(spec), reference.name
    if reference == Reference(name) and name not in problem.strategies.names():
        for other in PROBLEMS.values():
            if name in other.strategies.names():
                raise InputError(f"{name} solves {other.name} instances, and {spec} is not one")
    return problem.strategies.resolve(reference)
