"""The problems. The runner, the study and the command line know them only through this module."""

from dataclasses import replace
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.keys import Key
from qapbench.core.run import Reference
from qapbench.core.strategy import Strategy
from qapbench.pallet.problem import PALLET
from qapbench.plant.problem import PLANT
from qapbench.problem import Options, Problem
from qapbench.qap.problem import QAP

PROBLEMS: dict[str, Problem[Any]] = {problem.name: problem for problem in (QAP, PALLET, PLANT)}


def problem_of(spec: str, options: Options | None = None) -> Problem[Any]:
    """The problem of an entry of `instances`. The QAP recognises any, so it is asked last."""
    found = next(problem for problem in reversed(PROBLEMS.values()) if problem.recognises(spec))
    others = set(options or ()).difference(key.name for key in found.keys)
    heirs = (problem for problem in PROBLEMS.values() if problem.extends is found)
    return next((heir for heir in heirs if any(key.name in others for key in heir.keys)), found)


def problems_keys() -> dict[str, Key]:
    """A key that several problems have is as the first describes it, but for the tasks of all."""
    keys: dict[str, Key] = {}
    for key in (key for problem in PROBLEMS.values() for key in problem.keys):
        first = keys.get(key.name, key)
        keys[key.name] = replace(first, tasks={*first.tasks, *key.tasks})
    return keys


def strategy_for(reference: Reference, spec: str, options: Options | None = None) -> Strategy:
    """The strategy of that name for an entry of `instances`."""
    problem, name = problem_of(spec, options), reference.name
    if reference == Reference(name) and name not in problem.strategies.names():
        for other in PROBLEMS.values():
            if name in other.strategies.names():
                message = f"{name} solves {other.name} instances, and {spec} is not one"
                if problem.extends is other:
                    choices = " or ".join(problem.strategies.names())
                    message += f", but a {problem.name} with rules; use {choices}"
                raise InputError(message)
    return problem.strategies.resolve(reference)
