"""The part of `auto` that searches on a swap table: a population, or else one annealing."""

from qapbench._kernels.search import Search
from qapbench._kernels.search.annealing import Annealing
from qapbench._kernels.search.descent import polish
from qapbench._kernels.search.geometric_cooling import cool
from qapbench.qap.methods.frank_wolfe import STEPS, relaxed_starts
from qapbench.qap.methods.workers import in_parallel
from qapbench.qap.solvers.auto.memetic_phase import evolve
from qapbench.qap.solvers.auto.probe import ROUNDS, Probe, run_probe
from qapbench.qap.solvers.auto.settings import Settings

_SWAPS_PER_FRANK_WOLFE_STEP = 3  # times n: about what one step of Frank-Wolfe descent costs
_MAX_FRANK_WOLFE_SHARE = 0.1  # of the budget, even if the first descent is then unfinished
_FINAL_WALK_SHARE = 0.05  # after one long annealing


def search_on_table(
    search: Search, settings: Settings, mean_degree: float, founders: list[list[int]], workers: int
) -> None:
    if (probe := run_probe(search, settings, mean_degree)) is None:
        return
    # Workers share an iteration limit, but each has all of a time limit.
    swaps = probe.budget(search).swaps * (workers if search.iterations_left is None else 1)
    children = swaps // settings.swaps_per_child(search.n, swaps)
    starts = founders + _frank_wolfe_starts(search, probe)
    if children < settings.fewest_children and not founders:
        in_parallel(search, workers, lambda fork, _: _anneal_once(fork, probe))
    else:
        evolve(search, probe, swaps, starts, workers)


def _frank_wolfe_starts(search: Search, probe: Probe) -> list[list[int]]:
    """Frank-Wolfe descent finds a planted answer, such as a graph isomorphism, at once."""
    budget, step = probe.budget(search), _SWAPS_PER_FRANK_WOLFE_STEP * search.n
    wanted = max(STEPS, min(probe.settings.frank_wolfe_share * budget.swaps / step, 10 * STEPS))
    if (steps := int(min(wanted, _MAX_FRANK_WOLFE_SHARE * budget.swaps / step))) < 3:
        return []
    fork = search.fork(_MAX_FRANK_WOLFE_SHARE * budget.seconds, steps)
    found = list(relaxed_starts(fork))
    search.join([fork])
    search.count(search.iterations + fork.iterations * (step - 1))
    if fork.permutation is not None:
        polish(search, found[0] if found else fork.permutation)
    return found


def _anneal_once(search: Search, probe: Probe) -> None:
    budget, annealer = probe.budget(search), Annealing(search)
    going = annealer.begin()
    while going and (progress := budget.spent() / (1 - _FINAL_WALK_SHARE)) < 1:
        temperature = probe.hot * (probe.cold / probe.hot) ** progress
        going = cool(annealer, budget.swaps // ROUNDS + 1, temperature, temperature)
    if going:
        fork = search.fork(start=annealer.table.permutation)
        walker = probe.settings.walker(fork)
        if walker.begin():
            walker.run()
        search.join([fork])
