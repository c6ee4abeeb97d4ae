"""Which methods `auto` uses, and how it shares its budget among them. The manual says why.

A plan is a plain value, which follows from the instance's structure, its size and the budget.
Budgets are in swaps for each facility, and filling a swap table takes about 1. A share is always of
the budget that is left at that point.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from qapbench.qap.analysis.structure import Structure
from qapbench.qap.methods.budget import swap_seconds


class Stage(NamedTuple):
    action: Literal["match", "cool", "walk", "beam", "embed", "anneal", "regroup", "breed", "jump"]
    share: float = 1
    heat: float = 1


class Step(NamedTuple):
    method: str
    share: float
    stages: tuple[Stage, ...]
    is_expected: bool = True
    """Whether the structure suggests that the method pays. A trial may overrule that."""


_MATCHING = Step("softassign", 0.8, (Stage("match"),))  # It ends sooner if it gains no more.
_COOLING = Step("softassign", 1, (Stage("cool", 0.9), Stage("walk")))
_BEAM = Step("beam", 0.37, (Stage("beam", 0.75), Stage("anneal", heat=0.25)))
_SHORT_BEAM = _BEAM._replace(share=0.1)
_LONG_BEAM = Step("beam", 0.8, (Stage("beam"),))  # A short run has no time to mend a narrow beam.
_DRAWING = Step("sparse_annealing", 0.3, (Stage("embed", 0.26), Stage("anneal")))
_DRAWING_ALONE = Step(
    "sparse_annealing",
    1,
    (Stage("embed", 0.3), Stage("anneal", 0.1, 0.15), Stage("anneal", 1, 0.35)),
)
_WITHOUT_A_TABLE = Step("sparse_annealing", 1, (Stage("anneal"),))
_GROUPS = Step("group_moves", 0.6, (Stage("regroup"),))
_GROUPS_ABOVE_ALL = _GROUPS._replace(share=0.95)
_POPULATION = Step("population", 1, (Stage("breed"),))
_BREAKOUT = Step("bls", 1, (Stage("jump"),))

# The least times, in seconds, at which something pays. Measuring takes a few milliseconds.
_MEASURING_PAYS, _ROUNDING_PAYS, _POPULATION_PAYS = 0.008, 0.005, 0.05
_OPENING, _OPENING_DESCENT = 0.002, 2  # It takes so many seconds, or this budget if that is more.
_LARGEST_OPENED = 300  # Up to this n, a descent is over sooner than any other method.
# The least budgets at which something pays.
_TABLE_PAYS, _TABLE_PAYS_ON_A_LARGE_GRAPH = 4, 400
_COOLING_PAYS = 8
_GROUP_MOVES_PAY = 100
_ROUNDED_SWAPS_PAY = 20
_TRIALS_PAY = 2000
CANONICAL_ORDER_PAYS = 400  # Below this, the matrices are sampled in the order given.
# Up to each peak, softassign leads annealing below that budget. Entries of many scales defeat it.
_COOLING_LEADS = (4, 1600), (100, 100)

_LARGE_GRAPH = 150  # From this n, a move along the graph is far cheaper than a swap on a table.
_LARGE_AND_DENSE = 250  # From this n, softassign beats an annealing.
_LEAST_ROUNDED = 33  # Below this n, wide lanes cost little, and the very optimum is within reach.
_FINISH_SHARE, _SHORTEST_FINISH = 0.01, 3  # in full precision, after a rounded search
_SLOW_TO_FILL = 500  # From this n, a user would notice the wait for a table.
_MOSTLY_IDLE = 0.5  # Up to this busy share, two good layouts overlap too little to be crossed.
_FIRST_ANSWER = 0.5  # the budget for an answer meanwhile, or before a cooling
_TRIAL_SHARE, _LONGEST_TRIAL = 0.04, 500
# A method that is not expected must lead the last step's trial by this share of the cost. One that
# is expected is dropped if it trails the best trial by that much.
_LEAD, _TRAIL = 0.005, 0.03


@dataclass(frozen=True)
class Plan:
    steps: tuple[Step, ...]
    """The last is always taken, and begins with the answers of the others."""
    trial_share: float = 0
    """For a trial of each step, or 0 if there are no trials."""

    def chosen(self, costs: Mapping[Step, float]) -> list[Step]:
        """The steps to take, given the cost of any trials above the floor that all answers pay."""
        *others, last = self.steps

        def pays(step: Step) -> bool:
            if not costs:
                return step.is_expected
            if step.is_expected:
                return costs[step] <= (1 + _TRAIL) * min(costs.values())
            return costs[step] < (1 - _LEAD) * costs[last]

        return [*filter(pays, others), last]


def opening_for(n: int, budget: float) -> Step | None:
    """The step that gives a good answer before anything is measured. It may take all the budget."""
    if n > _LARGEST_OPENED:
        return None
    if _seconds(n, budget) < _MEASURING_PAYS:
        return _BREAKOUT
    return _BREAKOUT._replace(
        share=min(1, max(_OPENING / _seconds(n, 1), _OPENING_DESCENT) / budget)
    )


def rounded_share(stage: Stage, n: int, budget: float) -> float:
    """The share of a stage's budget that is best spent on rounded floats."""
    pays = budget >= _ROUNDED_SWAPS_PAY and _seconds(n, budget) >= _ROUNDING_PAYS
    if pays and n >= _LEAST_ROUNDED and stage.action in ("regroup", "breed", "jump"):
        return 1 - max(_FINISH_SHARE, _SHORTEST_FINISH / budget)
    return 0


def plan_for(structure: Structure, n: int, budget: float, *, is_guided: bool = False) -> Plan:
    """A run `is_guided` by a start or a target. One long cooling would heed neither."""
    # A graph is laid out on a dense map, and not matched to it, even if that holds closeness.
    is_layout = structure.sparse_matrices == 1 and structure.is_on_a_map
    steps = [_MATCHING._replace(is_expected=not is_layout)] if structure.is_matching else []
    is_graph = structure.is_thin or (
        structure.is_sparse and structure.is_on_a_map and n >= _SLOW_TO_FILL
    )
    groups = _group_moves(structure) if budget >= _GROUP_MOVES_PAY else []
    is_clustered = any(step.is_expected for step in groups)
    is_large_graph = (
        is_graph and structure.busy_share * n >= _LARGE_GRAPH and structure.sparse_matrices == 1
    )
    table_pays = budget >= (_TABLE_PAYS_ON_A_LARGE_GRAPH if is_large_graph else _TABLE_PAYS)
    if not table_pays and not is_clustered:
        return Plan((*steps, _table_free(structure)))

    cools = not is_guided and not is_clustered and _cooling_pays(structure, n, budget)
    is_short = _seconds(n, budget) < _POPULATION_PAYS
    if is_graph and structure.is_on_a_map:
        steps += [_SHORT_BEAM, _DRAWING]
    elif is_graph:
        steps += [_LONG_BEAM if is_short else _BEAM]
    elif cools or n >= _SLOW_TO_FILL:
        steps += [_WITHOUT_A_TABLE._replace(share=_FIRST_ANSWER / budget)]
    if cools:
        return Plan((*steps, _COOLING))
    steps += groups
    breeds = structure.busy_share > _MOSTLY_IDLE and (structure.is_noise or not is_short)
    has_trials = steps and budget >= _TRIALS_PAY and not is_short
    trial_share = min(_TRIAL_SHARE, _LONGEST_TRIAL / budget) if has_trials else 0
    return Plan((*steps, _POPULATION if breeds else _BREAKOUT), trial_share)


def _seconds(n: int, budget: float) -> float:
    return budget * n * swap_seconds(n)


def _cooling_pays(structure: Structure, n: int, budget: float) -> bool:
    suits = any(structure.peak <= peak and budget < most for peak, most in _COOLING_LEADS)
    return suits and n >= _LARGE_AND_DENSE and not structure.is_sparse and budget >= _COOLING_PAYS


def _table_free(structure: Structure) -> Step:
    if not structure.is_sparse:
        return _WITHOUT_A_TABLE
    return _DRAWING_ALONE if structure.is_on_a_map else _BEAM._replace(share=1)


def _group_moves(structure: Structure) -> list[Step]:
    """They may pay on anything but noise. Where that is a surprise, they pay most."""
    if not structure.clustered_matrices:
        return [] if structure.is_noise else [_GROUPS_ABOVE_ALL._replace(is_expected=False)]
    return [_GROUPS if structure.clustered_matrices == 1 else _GROUPS_ABOVE_ALL]
