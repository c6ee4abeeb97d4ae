"""The QAP as the runner sees it."""

import math
from collections.abc import Mapping, Sequence
from threading import Event
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent, offering
from qapbench.core.problem import Outcome, Reference, Trial
from qapbench.core.stop import Stop, answer_deadline
from qapbench.core.strategy import Strategy
from qapbench.qap import plugins
from qapbench.qap.bounds import lower_bound
from qapbench.qap.catalogue.entries import entries, is_qaplibs
from qapbench.qap.constraints import ConstrainedInstance, Constraints, constraints_of
from qapbench.qap.instance import Instance, Permutation, is_integral
from qapbench.qap.load import expand, load
from qapbench.qap.names import sides_of
from qapbench.qap.plugins.warm_up import warm_up
from qapbench.qap.result import Result
from qapbench.qap.solve import ended_unsearched, run
from qapbench.qap.solvers import STRATEGIES

_ROUNDING = 1e-9
_DERIVED = ("lower_bound", "assignment", "constraints")  # from the instance and the answer
_MOST_FACILITIES_PROVED, _MOST_LOCATIONS_PROVED = 15, 30
_PROOF_WORK = 4 * 10**8  # A node takes n^3 of it. That is about a second, and alike on any machine.
_lower_bounds: WeakKeyDictionary[Instance, int | float] = WeakKeyDictionary()


class Qap:
    name = "qap"

    def recognises(self, spec: str) -> bool:
        return True

    def instances(self, spec: str, metric: str | None = None) -> Sequence[Instance]:
        return [load(name, metric=metric or "manhattan") for name in expand(spec)]

    def constrained(self, instance: Instance, fixed: object, forbidden: object) -> Instance:
        try:
            constraints = Constraints.checked(instance, fixed, forbidden)
        except InputError as error:
            raise InputError(f"{instance.name}: {error}") from None
        return ConstrainedInstance(instance, constraints) if constraints else instance

    def revision(
        self, instance: Instance, strategy: Strategy, parameters: Mapping[str, Any]
    ) -> str:
        return strategy.revision_for(parameters)

    def fewest_instances(self, spec: str) -> int:
        return len(expand(spec))

    def catalogue(self) -> Sequence[tuple[str, int, int | float | None]]:
        return [(entry.name, entry.n, entry.best_known) for entry in entries().values()]

    def strategy_names(self) -> Sequence[str]:
        return plugins.names()

    def strategy(self, reference: Reference) -> Strategy:
        return plugins.resolve(reference)

    def run(
        self,
        instance: Instance,
        strategy: Strategy,
        trial: Trial,
        cancel: Event,
        incumbent: Incumbent[Outcome] | None = None,
    ) -> Outcome:
        result, worker_cpu_seconds = run(
            instance,
            strategy,
            trial,
            cancel=cancel,
            answer_deadline=answer_deadline(None if strategy.builtin else trial.stop.seconds),
            on_best=offering(incumbent, _outcome),
        )
        return _outcome(result, ended_unsearched(result, strategy, trial.stop), worker_cpu_seconds)

    def rank(self, outcome: Outcome) -> int | float:
        return outcome.cost

    def summary(self, instance: Instance, outcome: Outcome) -> str:
        cost, known = outcome.cost, instance.best_known
        text = f"cost {cost:.12g}" if isinstance(cost, float) else f"cost {cost}"
        return f"{text} (gap {(cost - known) / abs(known):.3%})" if known else text

    def verify(self, instance: Instance, outcome: Outcome) -> None:
        cost = _cost(instance, _permutation(outcome))
        if cost != outcome.cost:
            raise ValueError(f"the solution costs {cost}, not {outcome.cost}")

    def recheck(self, instance: Instance | None, n: int, outcome: Outcome) -> Mapping[str, Any]:
        locations = _permutation(outcome).tolist()
        if "lower_bound" in outcome.columns:
            _check_proof(outcome)
        if not locations or len(set(locations).intersection(range(n))) < len(locations):
            raise ValueError("the solution is no permutation")
        if instance is None:
            bound = outcome.details.get("lower_bound", -math.inf)
            if bound - _ROUNDING * abs(bound) > outcome.cost:
                raise ValueError(f"the cost {outcome.cost} is below the lower bound, {bound}")
            if any(len(pair) != 2 for pair in outcome.details.get("assignment", ())):
                raise ValueError("the assignment is not a list of pairs")
            return outcome.details
        cost = _cost(instance, _permutation(outcome))
        slack = _ROUNDING * abs(cost) if isinstance(cost, float) else 0  # Sums may be reordered.
        if abs(cost - outcome.cost) > slack:
            raise ValueError(f"the solution costs {cost}, not {outcome.cost}")
        return self.describe(instance, outcome)

    def number_type(self, instance: Instance) -> str:
        kind = "int" if is_integral(instance) else "float"
        return kind if instance.linear is None else f"{kind}, with a linear term"

    def warm_up(self, instance: Instance, strategy: Strategy, trial: Trial, cancel: Event) -> None:
        warm_up(instance, strategy, trial, cancel)

    def describe(self, instance: Instance, outcome: Outcome) -> dict[str, Any]:
        """Someone with an instance of their own wants a bound, and the answer by name."""
        details = {key: value for key, value in outcome.details.items() if key not in _DERIVED}
        if is_qaplibs(instance.name, instance.digest):
            return details
        if instance not in _lower_bounds:
            _lower_bounds[instance] = _best_bound(instance)
        details["lower_bound"] = _lower_bounds[instance]
        if constraints := constraints_of(instance):
            details["constraints"] = constraints.as_data()
        if instance.facility_names or instance.location_names:
            facilities, locations = (side.labels for side in sides_of(instance))
            places = enumerate(_permutation(outcome))
            details["assignment"] = [[facilities[i], locations[at]] for i, at in places]
        return details


def _outcome(result: Result, unsearched: bool = False, worker_cpu_seconds: float = 0) -> Outcome:
    return Outcome(
        result.cost,
        result.iterations,
        result.seconds,
        " ".join(map(str, (result.permutation + 1).tolist())),
        [(step, round(time, 6), cost) for step, time, cost in result.trace.tolist()],
        {} if result.lower_bound is None else _proof(result),
        details={"unsearched": True} if unsearched else {},
        worker_cpu_seconds=worker_cpu_seconds,
    )


def _cost(instance: Instance, permutation: Permutation) -> int | float:
    cost = instance.cost(permutation)
    if constraints_of(instance).breakers(permutation):
        raise ValueError("the solution breaks the constraints")
    return cost


def _best_bound(instance: Instance) -> int | float:
    """For a small plant, a short run of `exact` usually gives the optimum itself."""
    pinned = len(constraints_of(instance).fixed)
    facilities, n = instance.facilities - pinned, instance.n - pinned
    is_small = facilities <= _MOST_FACILITIES_PROVED and n <= _MOST_LOCATIONS_PROVED
    if not is_small or instance.best_known is not None:
        return lower_bound(instance)
    trial = Trial({}, Stop(iterations=_PROOF_WORK // max(n, 1) ** 3 + 50 * n * n), seed=0)
    bound = run(instance, STRATEGIES["exact"], trial)[0].lower_bound
    assert bound is not None
    return bound


def _proof(result: Result) -> dict[str, Any]:
    return {"lower_bound": result.lower_bound, "optimal": result.optimal}


def _check_proof(outcome: Outcome) -> None:
    bound, optimal = outcome.columns["lower_bound"], outcome.columns["optimal"]
    if bound > outcome.cost or optimal is not (bound == outcome.cost):
        raise ValueError(f"its lower bound, {bound}, does not fit its cost, {outcome.cost}")


def _permutation(outcome: Outcome) -> Permutation:
    return np.array(outcome.solution.split(), dtype=np.intp) - 1


QAP = Qap()
