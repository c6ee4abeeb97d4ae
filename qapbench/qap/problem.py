"""The QAP as the runner sees it."""

from collections.abc import Sequence
from threading import Event
from typing import Any

import numpy as np

from qapbench.core.problem import Outcome, Reference, Trial
from qapbench.core.strategy import Strategy
from qapbench.qap import catalogue, plugins
from qapbench.qap.instance import Instance, Permutation
from qapbench.qap.load import expand, load
from qapbench.qap.solve import run


class Qap:
    name = "qap"

    def claims(self, spec: str) -> bool:
        return True

    def instances(self, spec: str) -> Sequence[Instance]:
        return [load(name) for name in expand(spec)]

    def catalogue(self) -> Sequence[tuple[str, int, int | float | None]]:
        return [(entry.name, entry.n, entry.best_known) for entry in catalogue.entries().values()]

    def strategy_names(self) -> Sequence[str]:
        return plugins.names()

    def strategy(self, reference: Reference) -> Strategy:
        return plugins.resolve(reference)

    def run(self, instance: Instance, strategy: Strategy, trial: Trial, cancel: Event) -> Outcome:
        result, worker_cpu_seconds = run(instance, strategy, trial, cancel=cancel)
        details = _for_a_planner(instance, result.permutation)
        if worker_cpu_seconds:
            details["worker_cpu_seconds"] = worker_cpu_seconds
        return Outcome(
            result.cost,
            result.iterations,
            result.seconds,
            " ".join(map(str, (result.permutation + 1).tolist())),
            [(step, round(time, 6), cost) for step, time, cost in result.trace.tolist()],
            details=details,
        )

    def verify(self, instance: Instance, outcome: Outcome) -> None:
        cost = instance.cost(np.array(outcome.solution.split(), dtype=np.intp) - 1)
        if cost != outcome.cost:
            raise ValueError(f"the solution costs {cost}, not {outcome.cost}")


def _for_a_planner(instance: Instance, permutation: Permutation) -> dict[str, Any]:
    return {}


QAP = Qap()
