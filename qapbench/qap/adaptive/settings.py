"""The numbers of `auto`, which tests/bench/experiments/auto_tuning.yaml varies one at a time."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    walk: float = 2
    """Tabu swaps for each child, in multiples of n."""
    tenure: float = 0.5
    """The longest tenure, in multiples of n. The shortest is a quarter of it."""
    breadth: float = 0.6
    """The population is this times the square root of the number of children to come."""
    spacing: float = 0.3
    """The share of the sites in which members differ at first. It falls evenly to nothing."""
    regional: float = 0.5
    """The share of crossovers that keep a region of the map together, if there is a map."""
    annealed: float = 0.0
    """The share of the budget in which the founders are annealed."""
    relaxed: float = 0.04
    """The share of the budget for founders from Frank-Wolfe descent."""
    fewest_children: int = 400
    """With a budget for fewer, all of it goes to one annealing."""
    hot: float = 5
    cold: float = 0.01
    """Annealing begins and ends where a sweep of a local optimum would accept this many uphill
    swaps, in multiples of n."""


STRUCTURED = Settings()
RUGGED = Settings(walk=40, tenure=0.3, hot=0.2, fewest_children=10)
