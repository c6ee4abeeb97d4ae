"""The part of `auto` that searches on a swap table: a population, or else one annealing."""

import time
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from qapbench._kernels.search import Search
from qapbench._kernels.search.annealing import Annealing
from qapbench._kernels.search.descent import polish
from qapbench._kernels.search.geometric_cooling import cool, temperatures
from qapbench._kernels.search.population import Population
from qapbench.qap.methods.budget import Budget, has_budget
from qapbench.qap.methods.frank_wolfe import STEPS, relaxed_starts
from qapbench.qap.methods.workers import in_parallel
from qapbench.qap.solvers.auto.landscape import landscape_of
from qapbench.qap.solvers.auto.settings import Settings

_SWAPS_PER_FRANK_WOLFE_STEP = 3  # times n: about what one step of Frank-Wolfe descent costs
_MAX_FRANK_WOLFE_SHARE = 0.1  # of the budget, even if the first descent is then unfinished
_FINAL_WALK_SHARE = 0.05  # after one long annealing
_MOST_CHILDREN_PER_ROUND = 5000
_ROUNDS = 100  # how many times a schedule checks what is left of its budget


@dataclass(frozen=True)
class Probe:
    """What a short tabu walk measures: the speed of swaps, and temperatures for annealing."""

    settings: Settings
    swaps_per_second: float
    hot: float
    cold: float

    def budget(self, search: Search) -> Budget:
        return Budget.left_of(search, self.swaps_per_second)


def _run_probe(search: Search, settings: Settings, mean_degree: float) -> Probe | None:
    """Walks from the start, and derives the temperatures at its best point. None on a halt."""
    n, walker = search.n, settings.walker(search)
    if not walker.begin():
        return None
    swaps, began = 2 * n, time.thread_time()
    walker.run(swaps)
    rate = swaps / max(time.thread_time() - began, 1e-7 * swaps)  # the clock may be coarse
    if search.iterations_left == 0 or search.permutation is None:
        return None
    if (table := polish(search, search.permutation)) is None:
        return None
    # A large, dense instance takes its overall shape while many swaps are still accepted.
    hot = max(settings.hot, min(mean_degree / 4, n / 20))
    return Probe(settings, rate, *temperatures(table, [hot * n, settings.cold * n]))


def search_on_table(
    search: Search, settings: Settings, mean_degree: float, founders: list[list[int]], workers: int
) -> None:
    if (probe := _run_probe(search, settings, mean_degree)) is None:
        return
    # Workers share an iteration limit, but each has all of a time limit.
    swaps = probe.budget(search).swaps * (workers if search.iterations_left is None else 1)
    children = swaps // settings.swaps_per_child(search.n, swaps)
    starts = founders + _frank_wolfe_starts(search, probe)
    if children < settings.fewest_children and not founders:
        in_parallel(search, workers, lambda fork, _: _anneal_once(fork, probe))
    else:
        _evolve(search, probe, swaps, starts, workers)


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
        going = cool(annealer, budget.swaps // _ROUNDS + 1, temperature, temperature)
    if going:
        probe.settings.walk_to_the_end(search, annealer.table.permutation)


def _evolve(
    search: Search, probe: Probe, swaps: int, starts: list[list[int]], workers: int
) -> None:
    """Builds a population from `starts` and annealed random permutations, and breeds it.

    `swaps` is the budget that it plans for. Each worker breeds a group of members. The groups are
    mixed after every round, so that they form one population.
    """
    settings, walk = probe.settings, probe.settings.swaps_per_child(search.n, swaps)
    children = swaps // walk
    landscape, rng = landscape_of(search.model), np.random.default_rng(search.next_seed())
    members_per_worker = max(2, settings.population(children) // workers)
    size = members_per_worker * workers
    annealing_steps = int(settings.annealing_share * children * walk / size)
    children_per_round = 2 + min(children // (workers * _ROUNDS), _MOST_CHILDREN_PER_ROUND)
    groups: list[list[tuple[int, list[int]]]] = [[] for _ in range(workers)]

    def initialise(fork: Search, worker: int) -> None:
        population, annealer = Population(settings.walker(fork), walk, landscape), Annealing(fork)
        given = starts[worker::workers][: members_per_worker // 2]
        for _ in range(members_per_worker):
            start: ArrayLike
            if given:
                start = given.pop()
            elif (
                annealing_steps
                and annealer.begin()
                and cool(annealer, annealing_steps, probe.hot, probe.cold)
            ):
                start = annealer.table.permutation
            else:
                start = fork.next_start()
            if not population.add(start):
                break
        groups[worker] = population.export()

    def breed(fork: Search, worker: int) -> None:
        population = Population(settings.walker(fork), walk, landscape, groups[worker])
        population.breed(children_per_round, spacing, settings.regional)
        groups[worker] = population.export()

    in_parallel(search, workers, initialise)
    budget = probe.budget(search)
    while has_budget(search) and any(groups):
        members = list(chain(*groups))
        order = rng.permutation(len(members))
        groups[:] = ([members[i] for i in order[worker::workers]] for worker in range(workers))
        spacing = int(settings.spacing * search.n * (1 - budget.spent()))
        in_parallel(search, workers, breed)
