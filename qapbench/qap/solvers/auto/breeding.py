"""Founds a population and breeds it until the budget is spent."""

import math
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from qapbench._kernels.search import Search
from qapbench._kernels.search.annealing import Annealing
from qapbench._kernels.search.geometric_cooling import cool
from qapbench._kernels.search.population import Population
from qapbench.qap.solvers._common.workers import in_parallel
from qapbench.qap.solvers.auto.landscape import landscape_of
from qapbench.qap.solvers.auto.survey import ROUNDS, Survey

_LARGEST_POPULATION = 200
_MOST_CHILDREN_A_ROUND = 5000


def evolve(
    search: Search, survey: Survey, children: int, starts: list[list[int]], workers: int
) -> None:
    """Each round deals the members out anew, so that the workers breed one population."""
    settings, walk = survey.settings, survey.settings.swaps_for_a_child(search.n)
    landscape, rng = landscape_of(search.model), np.random.default_rng(search.next_seed())
    size = min(round(settings.breadth * math.sqrt(children)), _LARGEST_POPULATION)
    share = max(2, size // workers)
    cooling = int(settings.annealed * children * walk / (share * workers))
    litter = 2 + min(children // (workers * ROUNDS), _MOST_CHILDREN_A_ROUND)
    groups: list[list[tuple[int, list[int]]]] = [[] for _ in range(workers)]

    def found(fork: Search, worker: int) -> None:
        population, annealer = Population(settings.walker(fork), walk, landscape), Annealing(fork)
        given = starts[worker::workers][: share // 2]
        for _ in range(share):
            start: ArrayLike
            if given:
                start = given.pop()
            elif cooling and annealer.begin() and cool(annealer, cooling, survey.hot, survey.cold):
                start = annealer.table.permutation
            else:
                start = fork.next_start()
            if not population.add(start):
                break
        groups[worker] = population.export()

    def breed(fork: Search, worker: int) -> None:
        population = Population(settings.walker(fork), walk, landscape, groups[worker])
        population.breed(litter, spacing, settings.regional)
        groups[worker] = population.export()

    in_parallel(search, workers, found)
    budget = survey.budget(search)
    while search.running() and search.iterations_left != 0 and any(groups):
        members = list(chain(*groups))
        order = rng.permutation(len(members))
        groups[:] = ([members[i] for i in order[worker::workers]] for worker in range(workers))
        spacing = int(settings.spacing * search.n * (1 - budget.spent()))
        in_parallel(search, workers, breed)
