"""Plants with rules, as the framework sees them."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Given, Outcome, Trial
from qapbench.core.strategy import Strategy
from qapbench.plant import cordeau
from qapbench.plant.check import faults, in_words
from qapbench.plant.instance import Plant
from qapbench.plant.keys import KEYS
from qapbench.plant.load import load
from qapbench.plant.rules import plan_of
from qapbench.plant.run import STRATEGIES, run, verify
from qapbench.problem import Options, Problem
from qapbench.qap.io.catalogue.fetch import without_downloads
from qapbench.qap.io.description import described
from qapbench.qap.problem import QAP

if TYPE_CHECKING:
    from qapbench.report.document import Block, Study


class PlantLayout(Problem[Plant]):
    name = "plant"
    strategies = STRATEGIES
    keys = KEYS
    extends = QAP

    def recognises(self, spec: str) -> bool:
        return cordeau.recognises(spec)

    def instances(self, spec: str, options: Options) -> Sequence[Plant]:
        return [load(spec.instance if isinstance(spec, Given) else spec, options)]

    def run(
        self, instance: Plant, strategy: Strategy, trial: Trial, cancel: Event, best: Incumbent
    ) -> Outcome:
        return run(instance, strategy, trial, cancel, best)

    def verify(self, instance: Plant, outcome: Outcome) -> None:
        verify(instance, outcome)

    def expand(self, spec: str) -> Sequence[str]:
        return cordeau.expand(spec) or QAP.expand(spec)

    def reload(self, spec: str, options: Options) -> Sequence[Plant]:
        with without_downloads():
            return self.instances(spec, options)

    def listing(self) -> Mapping[str, Mapping[str, Iterable[str]]]:
        return {"Instances for plant (instances=[NAME,...])": {cordeau.SET: cordeau.entries()}}

    def describe(self, spec: str, options: Options) -> Iterable[str]:
        (plant,) = self.instances(spec, options)
        sides = plant.departments, plant.locations
        yield from plant.reading.in_full() if plant.reading else [f"{plant.name}: n = {plant.n:,}"]
        yield from described(
            plant.flow, plant.distance, plant.linear if plant.linear.any() else None, *sides
        )
        for title, side, values in zip(
            ("Sizes", "Capacities"), sides, (plant.sizes, plant.capacities), strict=True
        ):
            pairs = zip(side.labels, values, strict=True)
            yield f"\n{title}: {', '.join(f'{name} {value:.10g}' for name, value in pairs)}"
        yield f"\nRules: {'; '.join(in_words(plant, rule) for rule in plant.rules)}"

    def check(self, spec: str | None, options: Options, solution: Path) -> tuple[bool, str]:
        if spec is None:
            raise InputError("to check a plan, name its plant with instances=")
        (plant,) = self.instances(spec, options)
        broken = faults(plant, plan := plan_of(plant, solution, "solution"))
        verdict = (
            f"It breaks these rules: {'; '.join(broken)}." if broken else "It keeps every rule."
        )
        return (
            not broken,
            f"{solution}: a plan of {plant.name}\nIt costs {plant.cost(plan)}. {verdict}",
        )

    def answers(self, study: "Study") -> Iterable["Block"]:
        from qapbench.plant.report.answers import answer_sections

        return answer_sections(study)


PLANT = PlantLayout()
