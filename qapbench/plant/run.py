"""One run of a strategy on a plant, as an Outcome, and its check."""

import math
from collections.abc import Iterable
from threading import Event

from qapbench._kernels.plant.search import Search
from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome, Trial
from qapbench.core.strategy import BuiltIns, Strategy
from qapbench.plant.check import faults
from qapbench.plant.conflict import conflict_error
from qapbench.plant.instance import Locations, Plant
from qapbench.plant.model import model_of

STRATEGIES = BuiltIns(package="qapbench.plant.solvers")


def run(
    plant: Plant,
    strategy: Strategy,
    trial: Trial,
    cancel: Event | None = None,
    best: Incumbent | None = None,
) -> Outcome:
    """The details have all the `alternatives`, and the plans `by_moves`, as text."""
    stop, incumbent = trial.stop, best or Incumbent()

    def offer(plan: Locations) -> None:
        incumbent.offer(lambda: Outcome(plant.cost(plan), 0, 0, as_text(plan)))

    seconds = None if stop.time_limit == math.inf else stop.time_limit
    limits = seconds, stop.iterations, stop.target
    search = Search(model_of(plant), trial.seed % 2**64, *limits, cancel, offer)
    strategy.function(search, **trial.parameters)
    plans, elapsed = search.plans(), search.seconds
    if not plans:
        search.raise_if_interrupted()
    if not plans and search.exhausted:
        raise conflict_error(plant)
    if not plans:
        raise InputError(
            f"{plant.name}: no plan was found that keeps every rule, though there may be one; "
            "search for longer, or ease a rule"
        )
    cost = plant.cost(plans[0])
    *earlier, last = search.trace()
    trace = [(step, round(time, 6), type(cost)(value)) for step, time, value in earlier]
    trace = [*(step for step in trace if step[2] > cost), (last[0], round(last[1], 6), cost)]
    details = {
        "alternatives": list(map(as_text, plans)),
        "by_moves": [plan and as_text(plan) for plan in search.by_moves()],
    }
    columns = {"optimal": search.exhausted}
    outcome = Outcome(cost, search.iterations, elapsed, as_text(plans[0]), trace, columns, details)
    incumbent.offer(lambda: outcome)
    search.raise_if_interrupted()
    return outcome


def pooled(plant: Plant, texts: Iterable[str]) -> list[list[int]]:
    """The best distinct plans among those of several runs."""
    search = Search(model_of(plant), 0)
    for text in dict.fromkeys(texts):
        search.offer(from_text(text))
    return search.plans()


def verify(plant: Plant, outcome: Outcome) -> None:
    """Every plan of the outcome must keep every rule."""
    by_moves = outcome.details.get("by_moves", ())
    for text in {
        outcome.solution,
        *outcome.details.get("alternatives", ()),
        *filter(None, by_moves),
    }:
        if broken := faults(plant, from_text(text)):
            raise ValueError(f"a plan breaks {broken[0]}")
    if any(text and len(plant.moved(from_text(text))) > most for most, text in enumerate(by_moves)):
        raise ValueError("a plan has more moves than it should")
    cost = plant.cost(from_text(outcome.solution))
    if cost != outcome.cost and not (isinstance(cost, float) and math.isclose(cost, outcome.cost)):
        raise ValueError(f"the plan costs {cost}, not {outcome.cost}")


def as_text(plan: Locations) -> str:
    """The locations, counted from 1."""
    return " ".join(str(at + 1) for at in plan)


def from_text(text: str) -> list[int]:
    return [int(word) - 1 for word in text.split()]
