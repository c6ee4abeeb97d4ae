"""Builds an initial population, and breeds it until the budget is spent."""

from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from qapbench._kernels.search import Search
from qapbench._kernels.search.annealing import Annealing
from qapbench._kernels.search.geometric_cooling import cool
from qapbench._kernels.search.population import Population
from qapbench.qap.methods.budget import has_budget
from qapbench.qap.methods.workers import in_parallel
from qapbench.qap.solvers.auto.landscape import landscape_of
from qapbench.qap.solvers.auto.probe import ROUNDS, Probe

_MOST_CHILDREN_PER_ROUND = 5000


def evolve(search: Search, probe: Probe, swaps: int, starts: list[list[int]], workers: int) -> None:
    """Breeds for about so many `swaps`, from `starts` and from annealed random permutations.

    Each worker breeds a group of members. The groups are mixed after every round, so that they
    form one population.
    """
    settings, walk = probe.settings, probe.settings.swaps_per_child(search.n, swaps)
    children = swaps // walk
    landscape, rng = landscape_of(search.model), np.random.default_rng(search.next_seed())
    members_per_worker = max(2, settings.population(children) // workers)
    annealing_steps = int(
        settings.annealing_share * children * walk / (members_per_worker * workers)
    )
    children_per_round = 2 + min(children // (workers * ROUNDS), _MOST_CHILDREN_PER_ROUND)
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
