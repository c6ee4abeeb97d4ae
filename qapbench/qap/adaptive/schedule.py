"""How `auto` spends its budget."""

import math
import time
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from qapbench._kernels.annealing import Annealing
from qapbench._kernels.cooling import cool, temperatures
from qapbench._kernels.descent import polish
from qapbench._kernels.evolution import Population
from qapbench._kernels.search import Search
from qapbench._kernels.tabu import Tabu
from qapbench.qap.adaptive.budget import Budget
from qapbench.qap.adaptive.landscape import Landscape, landscape_of
from qapbench.qap.adaptive.settings import Settings
from qapbench.qap.frank_wolfe import STEPS, relaxed_starts
from qapbench.qap.workers import in_parallel

Members = list[tuple[int, list[int]]]

_ROUNDS = 100  # the clock is consulted about this often
_LARGEST_POPULATION = 200
_SWAPS_FOR_A_RELAXED_STEP = 3  # times n: about what one step of Frank-Wolfe descent costs
_FIRST_RELAXED_SHARE = 0.15  # of the budget: the most that the first descent may take
_FINAL_WALK_SHARE = 0.05  # after one long annealing


class Schedule:
    def __init__(self, search: Search, settings: Settings, workers: int) -> None:
        self.search, self.settings, self.workers = search, settings, workers
        self.walk = math.ceil(settings.walk * search.n)
        self.rate = self.hot = self.cold = 1.0

    def run(self) -> None:
        if not self._probe():
            return
        children = self._budget(self.search).swaps * self._pace // self.walk
        relaxed = self._relax()
        if children < self.settings.fewest_children:
            in_parallel(self.search, self.workers, lambda fork, _: self._anneal_once(fork))
        else:
            self._evolve(children, relaxed)

    @property
    def _pace(self) -> int:
        """Workers share an iteration limit, but each has all of a time limit."""
        return self.workers if self.search.iterations_left is None else 1

    def _budget(self, search: Search) -> Budget:
        return Budget.left_of(search, self.rate)

    def _walker(self, search: Search) -> Tabu:
        longest = max(4, round(self.settings.tenure * search.n))
        return Tabu(search, longest // 4, longest, cubic=False, by_cost=True, age=None)

    def _probe(self) -> bool:
        """A short walk from the start gives the rate of swaps, and its best the temperatures."""
        search, swaps = self.search, 2 * self.search.n
        walker = self._walker(search)
        if not walker.begin():
            return False
        began = time.thread_time()
        walker.run(swaps)
        self.rate = swaps / max(time.thread_time() - began, 1e-7 * swaps)
        if search.iterations_left == 0 or search.permutation is None:
            return False
        if (table := polish(search, search.permutation)) is None:
            return False
        crowds = [self.settings.hot * search.n, self.settings.cold * search.n]
        self.hot, self.cold = temperatures(table, crowds)
        return search.running()

    def _relax(self) -> list[list[int]]:
        """Frank-Wolfe descent finds a planted answer, such as a graph isomorphism, at once."""
        search, budget = self.search, self._budget(self.search)
        step = _SWAPS_FOR_A_RELAXED_STEP * search.n
        first = int(_FIRST_RELAXED_SHARE * budget.swaps / step)
        steps = min(first, max(STEPS, int(self.settings.relaxed * budget.swaps / step)), 10 * STEPS)
        if steps < 3 or not self.settings.relaxed:
            return []
        fork = search.fork(_FIRST_RELAXED_SHARE * budget.seconds, steps)
        found = list(relaxed_starts(fork))
        search.join([fork])
        search.count(search.iterations + fork.iterations * (step - 1))
        if fork.permutation is not None:
            polish(search, found[0] if found else fork.permutation)
        return found

    def _anneal_once(self, search: Search) -> None:
        budget, annealer = self._budget(search), Annealing(search)
        going, share = annealer.begin(), 1 - _FINAL_WALK_SHARE
        while going and (spent := budget.spent()) < share:
            heat = self.hot * (self.cold / self.hot) ** (spent / share)
            going = cool(annealer, budget.swaps // _ROUNDS + 1, heat, heat)
        if going:
            fork = search.fork(start=annealer.table.permutation)
            walker = self._walker(fork)
            if walker.begin():
                walker.run()
            search.join([fork])

    def _evolve(self, children: int, relaxed: list[list[int]]) -> None:
        """Each round deals the members out anew, so that the workers breed one population."""
        search, settings, workers = self.search, self.settings, self.workers
        landscape, rng = landscape_of(search.model), np.random.default_rng(search.next_seed())
        size = min(round(settings.breadth * math.sqrt(children)), _LARGEST_POPULATION)
        share = max(2, size // workers)
        steps = int(settings.annealed * children * self.walk / (share * workers))
        groups: list[Members] = [[] for _ in range(workers)]

        def found(fork: Search, worker: int) -> None:
            starts = relaxed[worker::workers][: share // 2]
            groups[worker] = self._founders(fork, landscape, starts, share, steps)

        def breed(fork: Search, worker: int) -> None:
            population = Population(self._walker(fork), self.walk, landscape, groups[worker])
            spacing = int(settings.spacing * search.n * (1 - budget.spent()))
            population.breed(
                min(children // workers // _ROUNDS, 5000) + 2, spacing, settings.regional
            )
            groups[worker] = population.export()

        in_parallel(search, workers, found)
        budget = self._budget(search)
        while search.running() and search.iterations_left != 0 and any(groups):
            members = list(chain(*groups))
            order = rng.permutation(len(members))
            groups[:] = ([members[i] for i in order[worker::workers]] for worker in range(workers))
            in_parallel(search, workers, breed)

    def _founders(
        self, search: Search, landscape: Landscape, starts: list[list[int]], size: int, steps: int
    ) -> Members:
        population, annealer = (
            Population(self._walker(search), self.walk, landscape),
            Annealing(search),
        )
        for index in range(size):
            start: ArrayLike
            if index < len(starts):
                start = starts[index]
            elif steps and annealer.begin() and cool(annealer, steps, self.hot, self.cold):
                start = annealer.table.permutation
            else:
                start = search.next_start()
            if not population.add(start):
                break
        return population.export()
