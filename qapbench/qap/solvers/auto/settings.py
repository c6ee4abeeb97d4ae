"""The numbers of `auto`, which `make bench ONLY=tuning` varies one at a time."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from qapbench._kernels.search import Search
from qapbench._kernels.search.tabu import TabuSearch

_LARGEST_POPULATION = 200


@dataclass(frozen=True)
class Settings:
    walk: float = 2
    """Tabu swaps for each child, in multiples of n."""
    most_children: float = math.inf
    """If the budget allows more children than this, the walks are made longer instead."""
    tenure: float = 0.5
    """The longest tenure, in multiples of n. The shortest is a quarter of it."""
    population_factor: float = 0.5
    """The population is this times the square root of the number of children to come."""
    children_per_member: float = math.inf
    """With more children for each member a population would stagnate, so it is made larger."""
    spacing: float = 0.8
    """The share of the slots in which members differ at first. It falls evenly to nothing."""
    regional: float = 0.5
    """The share of crossovers that keep a region of the map together, if there is a map."""
    annealing_share: float = 0.2
    """The share of the budget in which the initial members are annealed."""
    frank_wolfe_share: float = 0.04
    """The share of the budget for initial members from Frank-Wolfe descent."""
    fewest_children: int = 800
    """If the budget allows fewer children than this, all of it goes to one annealing."""
    hot: float = 5
    cold: float = 0.01
    """Annealing begins and ends where a sweep of a local optimum would accept this many uphill
    swaps, in multiples of n."""
    cooling_factor: float = 12
    """By which softassign lowers its temperature."""

    def swaps_per_child(self, n: int, swaps: int) -> int:
        return math.ceil(max(self.walk * n, swaps / self.most_children))

    def population(self, children: int) -> int:
        usual = self.population_factor * math.sqrt(children)
        return min(round(max(usual, children / self.children_per_member)), _LARGEST_POPULATION)

    def walker(self, search: Search) -> TabuSearch:
        longest = max(4, round(self.tenure * search.n))
        return TabuSearch(search, longest // 4, longest, cubic=False, by_cost=True, age=None)

    def walk_to_the_end(self, search: Search, start: ArrayLike | None) -> None:
        """Spends what is left of the budget on one tabu walk."""
        fork = search.fork(start=start)
        if (walker := self.walker(fork)).begin():
            walker.run()
        search.join([fork])


STRUCTURED = Settings()
NOISE = Settings(
    walk=60,
    most_children=1500,
    tenure=0.3,
    population_factor=0.6,
    children_per_member=25,
    spacing=0.4,
    annealing_share=0,
    fewest_children=0,
    cooling_factor=3,
)
