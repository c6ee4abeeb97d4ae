"""Pallet loading as the runner sees it. A run's cost is the overlap that it leaves."""

import fnmatch
from collections.abc import Mapping, Sequence
from functools import partial
from threading import Event
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent, offering
from qapbench.core.problem import Outcome, Reference, Trial
from qapbench.core.strategy import Strategy
from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.check import check_load, total_overlap
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier, count_boxes, read_tiers, write_tiers
from qapbench.pallet.loading import STRATEGIES, Load, load, with_boxes
from qapbench.pallet.specs import expand, is_pallet_spec

_STACKING_REVISION = 2


class PalletProblem:
    name = "pallet"

    def recognises(self, spec: str) -> bool:
        return is_pallet_spec(spec)

    def instances(self, spec: str, metric: str | None = None) -> Sequence[Instance]:
        return expand(spec)

    def constrained(self, instance: Instance, fixed: object, forbidden: object) -> Instance:
        raise InputError(f"fixed and forbidden are for layouts, and {instance.name} is a pallet")

    def revision(
        self, instance: Instance, strategy: Strategy, parameters: Mapping[str, Any]
    ) -> str:
        """The choice among layers has a revision of its own, which counts only if there is one."""
        stacking = f".{_STACKING_REVISION}" * (len(instance.floors) > 1)
        return strategy.revision_for(parameters) + stacking

    def fewest_instances(self, spec: str) -> int:
        return max(1, len(fnmatch.filter(CATALOGUE, spec)))

    def catalogue(self) -> Sequence[tuple[str, int, int | float | None]]:
        return [(name, boxes, Instance.best_known) for name, (_, _, boxes) in CATALOGUE.items()]

    def strategy_names(self) -> Sequence[str]:
        return STRATEGIES.names()

    def strategy(self, reference: Reference) -> Strategy:
        if reference.function or reference.command:
            raise InputError(f"{reference.name}: plug-ins solve the QAP only, not pallets")
        return STRATEGIES[reference.name]

    def run(
        self,
        instance: Instance,
        strategy: Strategy,
        trial: Trial,
        cancel: Event,
        incumbent: Incumbent[Outcome] | None = None,
    ) -> Outcome:
        trial = with_boxes(instance, trial)
        asked = trial.parameters.get("boxes")
        on_best = offering(incumbent, partial(_outcome, instance))
        return _outcome(instance, load(instance, strategy, trial, cancel, on_best), asked)

    def rank(self, outcome: Outcome) -> int | float:
        return -int(outcome.columns["count"])

    def summary(self, instance: Instance, outcome: Outcome) -> str:
        return "count {count} (upper bound {upper_bound})".format_map(outcome.columns)

    def verify(self, instance: Instance, outcome: Outcome) -> None:
        tiers = read_tiers(outcome.solution, instance)
        check_load(instance, tiers)
        count, bound = count_boxes(tiers), outcome.columns["upper_bound"]
        if count != outcome.columns["count"]:
            raise ValueError(f"the layout holds {count} boxes, not {outcome.columns['count']}")
        if bound < max(count, instance.optimum or 0):
            raise ValueError(f"{bound} is no upper bound: more boxes are known to fit")
        dropped = read_tiers(outcome.details.get("dropped", ""), instance)
        placed = [box for tier in tiers + dropped for box in tier.boxes] if dropped else []
        overlap = _area(total_overlap(placed), instance)
        if overlap != outcome.cost:
            raise ValueError(f"the overlap is {overlap}, not {outcome.cost}")

    def recheck(self, instance: Instance | None, n: int, outcome: Outcome) -> Mapping[str, Any]:
        """A record spells out its pallet, so the instance is always at hand."""
        self.verify(instance or expand(outcome.details["spec"])[0], outcome)
        columns = outcome.columns
        if columns["optimal"] != (columns["count"] == columns["upper_bound"]):
            raise ValueError("its claim to be optimal does not follow from its bound")
        return outcome.details

    def number_type(self, instance: Instance) -> str:
        return "int"

    def warm_up(self, instance: Instance, strategy: Strategy, trial: Trial, cancel: Event) -> None:
        """Pallets have no plug-ins."""

    def describe(self, instance: Instance, outcome: Outcome) -> Mapping[str, Any]:
        return outcome.details


def _outcome(instance: Instance, result: Load, asked: int | None = None) -> Outcome:
    count, cost = count_boxes(result.tiers), _area(result.overlap, instance)
    columns = {
        "count": count,
        "solved": count == (result.upper_bound if asked is None else asked),
        "upper_bound": result.upper_bound,
        "optimal": count == result.upper_bound,
    }
    details = {"spec": instance.spec}
    if result.dropped:
        details["dropped"] = write_tiers([Tier(1, 1, result.dropped)], instance)
    return Outcome(
        cost,
        result.iterations,
        result.seconds,
        write_tiers(result.tiers, instance),
        [(result.iterations, result.found, cost)],
        columns if asked is None else columns | {"boxes": asked},
        details,
    )


def _area(scaled: int, instance: Instance) -> int | float:
    return scaled if instance.scale == 1 else scaled / instance.scale**2


PALLET = PalletProblem()
