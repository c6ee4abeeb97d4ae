"""How `auto` spends its budget."""

from qapbench._kernels.search import Search
from qapbench._kernels.search.annealing import Annealing
from qapbench._kernels.search.descent import polish
from qapbench._kernels.search.geometric_cooling import cool
from qapbench.qap.solvers._common.frank_wolfe import STEPS, relaxed_starts
from qapbench.qap.solvers._common.workers import in_parallel
from qapbench.qap.solvers.auto.breeding import evolve
from qapbench.qap.solvers.auto.settings import Settings
from qapbench.qap.solvers.auto.survey import ROUNDS, Survey, survey_of

_SWAPS_FOR_A_RELAXED_STEP = 3  # times n: about what one step of Frank-Wolfe descent costs
_MOST_RELAXED_SHARE = 0.1  # of the budget, even if the first descent is then unfinished
_FINAL_WALK_SHARE = 0.05  # after one long annealing


def spend(search: Search, settings: Settings, workers: int) -> None:
    if (survey := survey_of(search, settings)) is None:
        return
    # Workers share an iteration limit, but each has all of a time limit.
    swaps = survey.budget(search).swaps * (workers if search.iterations_left is None else 1)
    children = swaps // settings.swaps_for_a_child(search.n)
    starts = _relax(search, survey)
    if children < settings.fewest_children:
        in_parallel(search, workers, lambda fork, _: _anneal_once(fork, survey))
    else:
        evolve(search, survey, children, starts, workers)


def _relax(search: Search, survey: Survey) -> list[list[int]]:
    """Frank-Wolfe descent finds a planted answer, such as a graph isomorphism, at once."""
    budget, step = survey.budget(search), _SWAPS_FOR_A_RELAXED_STEP * search.n
    wanted = max(STEPS, min(survey.settings.relaxed * budget.swaps / step, 10 * STEPS))
    if (steps := int(min(wanted, _MOST_RELAXED_SHARE * budget.swaps / step))) < 3:
        return []
    fork = search.fork(_MOST_RELAXED_SHARE * budget.seconds, steps)
    found = list(relaxed_starts(fork))
    search.join([fork])
    search.count(search.iterations + fork.iterations * (step - 1))
    if fork.permutation is not None:
        polish(search, found[0] if found else fork.permutation)
    return found


def _anneal_once(search: Search, survey: Survey) -> None:
    budget, annealer = survey.budget(search), Annealing(search)
    going = annealer.begin()
    while going and (progress := budget.spent() / (1 - _FINAL_WALK_SHARE)) < 1:
        heat = survey.hot * (survey.cold / survey.hot) ** progress
        going = cool(annealer, budget.swaps // ROUNDS + 1, heat, heat)
    if going:
        fork = search.fork(start=annealer.table.permutation)
        walker = survey.settings.walker(fork)
        if walker.begin():
            walker.run()
        search.join([fork])
