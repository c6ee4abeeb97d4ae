"""Pallet loading, as the framework sees it. A run's cost is the overlap that it leaves."""

from collections.abc import Iterable, Mapping, Sequence
from threading import Event
from typing import TYPE_CHECKING, Any

from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome, Trial
from qapbench.core.strategy import Strategy
from qapbench.files.choices import READ
from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.check import check_load, check_support, total_overlap
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import count_boxes, read_tiers
from qapbench.pallet.loading import STRATEGIES, area, outcome_of, pack, with_boxes
from qapbench.pallet.specs import expand, is_pallet_spec, with_decimals
from qapbench.pallet.stacking import is_best_as_a_grid
from qapbench.problem import Options, Problem

if TYPE_CHECKING:
    from qapbench.report.document import Block, Study

_STACKING_REVISION, _ARRANGING_REVISION = 2, 3


class PalletLoading(Problem[Instance]):
    name = "pallet"
    strategies = STRATEGIES
    keys = (READ,)

    def recognises(self, spec: str) -> bool:
        return is_pallet_spec(spec)

    def instances(self, spec: str, options: Options) -> Sequence[Instance]:
        return expand(spec, options.get("read"))

    def describe(self, spec: str, options: Options) -> Iterable[str]:
        instances = self.instances(spec, options)
        if reading := instances[0].reading:
            yield from [*reading.in_full(), "", "The boxes:"]
        yield from (f"  {each.label}{each.label and ': '}{each.spec}" for each in instances)

    def run(
        self, instance: Instance, strategy: Strategy, trial: Trial, cancel: Event, best: Incumbent
    ) -> Outcome:
        trial = with_boxes(instance, trial)
        load = pack(instance, strategy, trial, cancel, best)
        return outcome_of(instance, load, trial.parameters.get("boxes"))

    def verify(self, instance: Instance, outcome: Outcome) -> None:
        tiers = read_tiers(outcome.solution, instance)
        check_load(instance, tiers)
        if "least_support" in outcome.details:
            check_support(instance, tiers, outcome.details["least_support"])
        count, bound = count_boxes(tiers), outcome.columns["upper_bound"]
        if count != outcome.columns["count"]:
            raise ValueError(f"the layout holds {count} boxes, not {outcome.columns['count']}")
        if bound < max(count, instance.optimum or 0):
            raise ValueError(f"{bound} is no upper bound: more boxes are known to fit")
        dropped = read_tiers(outcome.details.get("dropped", ""), instance)
        placed = [box for tier in tiers + dropped for box in tier.boxes] if dropped else []
        overlap = area(total_overlap(placed), instance)
        if overlap != outcome.cost:
            raise ValueError(f"the overlap is {overlap}, not {outcome.cost}")
        if outcome.columns["optimal"] != (count == bound):
            raise ValueError("its claim to be optimal does not follow from its bound")

    def rejoin(self, pieces: list[str]) -> list[str]:
        return with_decimals(pieces)

    def listing(self) -> Mapping[str, Mapping[str, Iterable[str]]]:
        return {"Instances for pallet (instances=[NAME,...])": {"E": CATALOGUE}}

    def revision(
        self, instance: Instance, strategy: Strategy, parameters: Mapping[str, Any]
    ) -> str:
        """Choosing layers and arranging them have revisions, which count where they can matter."""
        own = strategy.revision_for(parameters)
        if not instance.needs_arranging:
            return own
        has_options = instance.overhang or instance.centre or instance.interlock
        is_plain = not has_options and strategy.name == "auto" and is_best_as_a_grid(instance)
        return f"{own}.{_STACKING_REVISION if is_plain else _ARRANGING_REVISION}"

    def rank(self, outcome: Outcome) -> int | float:
        return -int(outcome.columns["count"])

    def summary(self, instance: Instance, outcome: Outcome) -> str:
        return "count {count} (upper bound {upper_bound})".format_map(outcome.columns)

    def verify_alone(self, n: int, outcome: Outcome) -> None:
        """A record spells out its pallet, so it can always be checked in full."""
        self.verify(expand(outcome.details["spec"])[0], outcome)

    def report(self, study: "Study") -> Iterable["Block"]:
        from qapbench.pallet.report import pallets

        return pallets(study)

    def answers(self, study: "Study") -> Iterable["Block"]:
        from qapbench.pallet.report import pallets

        return pallets(study, with_solvers=False)


PALLET = PalletLoading()
