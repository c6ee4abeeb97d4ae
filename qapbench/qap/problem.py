"""The QAP, as the framework sees it."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from qapbench.core.errors import InputError, unknown
from qapbench.core.incumbent import Incumbent
from qapbench.core.keys import Key, labelled_pairs
from qapbench.core.parameters import Parameter, Range, number
from qapbench.core.run import Given, Outcome, Trial
from qapbench.core.stop import Stop, answer_deadline
from qapbench.core.strategy import Strategy
from qapbench.files.choices import READ
from qapbench.problem import Options, Problem
from qapbench.qap import plugins
from qapbench.qap.analysis.features import features
from qapbench.qap.bounds import lower_bound
from qapbench.qap.data.constraints import constrained, constraints_of
from qapbench.qap.data.instance import Instance, Permutation, is_integral, reading_of
from qapbench.qap.data.matrices import LARGEST_RELAXED
from qapbench.qap.data.names import sides_of
from qapbench.qap.io.catalogue.entries import entries, is_qaplibs
from qapbench.qap.io.catalogue.fetch import without_downloads
from qapbench.qap.io.check_solution import check, find_instance, read_current
from qapbench.qap.io.description import described
from qapbench.qap.io.generation import from_spec, is_generated_spec
from qapbench.qap.io.generation.kinds import KINDS
from qapbench.qap.io.load import SETS, expand, load
from qapbench.qap.io.spreadsheet.coordinates import METRICS
from qapbench.qap.search.run import ended_unsearched, run, searched_size, solution_text, warm_up
from qapbench.qap.search.twins import revision_suffix

if TYPE_CHECKING:
    from qapbench.report.document import Block, Study

_ROUNDING = 1e-9
_DERIVED = ("lower_bound", "assignment", "constraints", "cheaper")  # never taken on trust
_MOST_FACILITIES_PROVED, _MOST_LOCATIONS_PROVED = 15, 30
_PROOF_WORK = 4 * 10**8  # A node takes n^3 of it. That is a few seconds, and alike on any machine.
_MOST_LOCATIONS_BOUNDED, _PLANNERS_SECONDS = 32, 4.0  # The time allows no more.
_BOUNDS = Parameter("bounds", None, number(float, Range(0.001, math.inf)), optional=True)
_WITH_CHECK = ("run", "tune", "check")
_lower_bounds: WeakKeyDictionary[Instance, int | float] = WeakKeyDictionary()


def _metric(name: object) -> object:
    if name not in (None, *METRICS):
        raise unknown("metric", name, METRICS)
    return name


class Qap(Problem[Instance]):
    name = "qap"
    strategies = plugins
    keys = (
        Key("metric", parse=_metric, tasks=(*_WITH_CHECK, "read")),
        READ,
        *(
            Key(
                key,
                None,
                partial(labelled_pairs, key, example),
                "labels",
                tasks=_WITH_CHECK,
                binding=True,
            )
            for key, example in (("fixed", "{Weld:A,Cut:B}"), ("forbidden", "{Cut:[B,C]}"))
        ),
        Key("current", form="path", tasks=("run", "tune", "report")),
        Key("bounds", parse=partial(_BOUNDS.validate, owner="config"), tasks=("run", "report")),
    )

    def recognises(self, spec: str) -> bool:
        return True

    def instances(self, spec: str, options: Options) -> Sequence[Instance]:
        how = {key: options[key] for key in ("metric", "read") if key in options}
        instance = spec.instance if isinstance(spec, Given) else load(spec, **how)
        instance = constrained(instance, options.get("fixed"), options.get("forbidden"))
        if "current" in options:  # A bad file is then refused before any run.
            read_current(instance, options["current"])
        return [instance]

    def run(
        self, instance: Instance, strategy: Strategy, trial: Trial, cancel: Event, best: Incumbent
    ) -> Outcome:
        deadline = answer_deadline(None if strategy.builtin else trial.stop.seconds)
        result, worker_cpu_seconds = run(
            instance, strategy, trial, cancel=cancel, answer_deadline=deadline, incumbent=best
        )
        proof = {"lower_bound": result.lower_bound, "optimal": result.optimal}
        return Outcome(
            result.cost,
            result.iterations,
            result.seconds,
            solution_text(result.permutation),
            [(step, round(time, 6), cost) for step, time, cost in result.trace.tolist()],
            best.columns | ({} if result.lower_bound is None else proof),
            {"unsearched": True} if ended_unsearched(result, strategy, trial.stop) else {},
            worker_cpu_seconds,
        )

    def searched_size(self, instance: Instance) -> int:
        return searched_size(instance, constraints_of(instance))

    def verify(self, instance: Instance, outcome: Outcome) -> None:
        permutation = _checked_permutation(instance.n, outcome)
        cost = instance.cost(permutation)
        slack = _ROUNDING * abs(cost) if isinstance(cost, float) else 0  # Sums may be reordered.
        if constraints_of(instance).breakers(permutation):
            raise ValueError("the solution breaks the constraints")
        if abs(cost - outcome.cost) > slack:
            raise ValueError(f"the solution costs {cost}, not {outcome.cost}")

    def expand(self, spec: str) -> Sequence[str]:
        return [spec] if isinstance(spec, Given) else expand(spec)

    def spec_for(self, value: object) -> Given | None:
        """It goes by its own name if that loads it, so that a saved config can be run again."""
        if not isinstance(value, Instance):
            return None
        name, digest = value.name, value.digest
        with suppress(InputError):
            if is_qaplibs(name, digest) or (
                is_generated_spec(name) and from_spec(name).digest == digest
            ):
                return Given.of(name, value)
        return Given.of(f"<{name} {digest[:12]}>", value)

    def reload(self, spec: str, options: Options) -> Sequence[Instance]:
        with without_downloads():
            return self.instances(spec, options)

    def guessed_options(self, details: Mapping[str, Any]) -> Sequence[Options]:
        rules = {key: dict(pairs) for key, pairs in details.get("constraints", {}).items()}
        return [rules | {"metric": metric} for metric in METRICS]

    def listing(self) -> Mapping[str, Mapping[str, Iterable[str]]]:
        def family(name: str) -> str:
            return "tai*e" if re.fullmatch(r"tai\d+e\d+", name) else re.split(r"\d", name)[0]

        names = sorted(entries(), key=lambda name: (family(name), entries()[name].n, name))
        families = {key: list(members) for key, members in groupby(names, family)}
        return {
            "Instances for qap (instances=[NAME,...])": families,
            "Sets and generated instances for qap (instances=[SET,KIND:n=400:seed=1,...])": {
                "sets": SETS,
                "kinds": KINDS,
            },
        }

    def revision(
        self, instance: Instance, strategy: Strategy, parameters: Mapping[str, Any]
    ) -> str:
        return strategy.revision_for(parameters) + revision_suffix(instance, strategy)

    def labels(self, instance: Instance) -> object:
        names = [instance.facility_names, instance.location_names]
        return names if any(names) else None

    def warm_up(self, instance: Instance, strategy: Strategy, trial: Trial, cancel: Event) -> None:
        warm_up(instance, strategy, trial, cancel)

    def number_type(self, instance: Instance) -> str:
        kind = "int" if is_integral(instance) else "float"
        return kind if instance.linear is None else f"{kind}, with a linear term"

    def details(self, instance: Instance, outcome: Outcome) -> dict[str, Any]:
        """Someone with an instance of their own wants a bound, and the answer by name."""
        details = {key: value for key, value in outcome.details.items() if key not in _DERIVED}
        if "lower_bound" in outcome.columns:
            details["lower_bound"] = outcome.columns["lower_bound"]
        if is_qaplibs(instance.name, instance.digest):
            return details
        if instance not in _lower_bounds:
            _lower_bounds[instance] = lower_bound(instance)
        details["lower_bound"] = max(_lower_bounds[instance], details.get("lower_bound", -math.inf))
        if constraints := constraints_of(instance):
            details["constraints"] = constraints.as_data()
        if self.labels(instance):
            facilities, locations = (side.labels for side in sides_of(instance))
            places = enumerate(_checked_permutation(instance.n, outcome))
            details["assignment"] = [[facilities[i], locations[at]] for i, at in places]
        return details

    def verify_alone(self, n: int, outcome: Outcome) -> None:
        _checked_permutation(n, outcome)
        bound = outcome.details.get("lower_bound", -math.inf)
        if bound - _ROUNDING * abs(bound) > outcome.cost:
            raise ValueError(f"the cost {outcome.cost} is below the lower bound, {bound}")
        if any(len(pair) != 2 for pair in outcome.details.get("assignment", ())):
            raise ValueError("the assignment is not a list of pairs")

    def proof(
        self, instance: Instance, keys: Options, is_singled_out: bool
    ) -> tuple[str, Stop] | None:
        """A short run of `exact` proves the optimum of a small plant, and bounds a larger one's."""
        pinned = len(constraints_of(instance).fixed)
        facilities, n = instance.facilities - pinned, instance.n - pinned
        if (seconds := keys.get("bounds")) is not None:
            return "exact", Stop(seconds) if facilities <= LARGEST_RELAXED else Stop(iterations=1)
        if instance.best_known is not None:
            return None
        is_own = is_singled_out and reading_of(instance) is not None
        if is_own and _MOST_FACILITIES_PROVED < n <= _MOST_LOCATIONS_BOUNDED:
            return "exact", Stop(_PLANNERS_SECONDS)
        if facilities <= _MOST_FACILITIES_PROVED and n <= _MOST_LOCATIONS_PROVED:
            return "exact", Stop(iterations=_PROOF_WORK // max(n, 1) ** 3 + 50 * n * n)
        return None

    def check(self, spec: str | None, options: Options, solution: Path) -> tuple[bool, str]:
        spec = spec or self.spec_for(find_instance(solution)) or ""
        (instance,) = self.instances(spec, {k: v for k, v in options.items() if k != "current"})
        verdict = check(instance, solution)
        return verdict.ok, verdict.explanation

    def describe(self, spec: str, options: Options) -> Iterable[str]:
        (instance,) = self.instances(spec, options)
        reading = reading_of(instance)
        yield from reading.in_full() if reading else [f"{instance.name}: n = {instance.n:,}"]
        yield from described(instance.flow, instance.distance, instance.linear, *sides_of(instance))

    def features(self, instance: Instance) -> Mapping[str, float]:
        return features(instance)

    def answers(self, study: "Study") -> Iterable["Block"]:
        from qapbench.qap.report.answers import answer_sections

        return answer_sections(study)


def _checked_permutation(n: int, outcome: Outcome) -> Permutation:
    """It also checks that any proof fits the cost."""
    if "lower_bound" in outcome.columns:
        bound, optimal = outcome.columns["lower_bound"], outcome.columns["optimal"]
        if bound > outcome.cost or optimal is not (bound == outcome.cost):
            raise ValueError(f"its lower bound, {bound}, does not fit its cost, {outcome.cost}")
    permutation = np.array(outcome.solution.split(), dtype=np.intp) - 1
    if not 0 < len(permutation) == len(set(permutation.tolist()).intersection(range(n))):
        raise ValueError("the solution is not a permutation")
    return permutation


QAP = Qap()
