"""The problems that the runner serves. Nothing else in the runner names one."""

from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.problem import Problem, Reference
from qapbench.core.strategy import Strategy
from qapbench.pallet.problem import PALLET
from qapbench.qap.problem import QAP

PROBLEMS: dict[str, Problem[Any]] = {QAP.name: QAP, PALLET.name: PALLET}


def problem_of(spec: str) -> Problem[Any]:
    """The problem that an entry of `instances` belongs to."""
    return PALLET if PALLET.recognises(spec) else QAP


def strategy_for(reference: Reference, spec: str) -> Strategy:
    """The strategy of that name for an entry of `instances`."""
    problem, name = problem_of(spec), reference.name
    if reference == Reference(name) and name not in problem.strategy_names():
        for other in PROBLEMS.values():
            if name in other.strategy_names():
                raise InputError(f"{name} solves {other.name} instances, and {spec} is not one")
    return problem.strategy(reference)
