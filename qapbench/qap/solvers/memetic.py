from typing import Annotated, NamedTuple

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.search.breakout import BreakoutSearch
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.instance import Permutation
from qapbench.qap.solvers.bls import DIRECTED, JUMP, PATIENCE

_TOURNAMENT_SIZE = 4
_MUTATED_TENTHS = range(5, 11)  # of the facilities, at each mutation since the last new best


class _Member(NamedTuple):
    cost: int
    locations: list[int]


@strategy(revision=1)
def memetic(
    search: Search,
    *,
    population: Annotated[int, Range(2, 10_000)] = 10,
    steps: Annotated[int, Range(1)] = 10_000,
    patience: Annotated[int, Range(1)] = 10,
) -> None:
    """Memetic search on breakout local search (Benlic and Hao 2015).

    Two parents, each the best of four, are crossed uniformly. The child gets `steps` swaps of
    `bls`, and replaces the worst member if it is better and new. After `patience` generations with
    no new best, all members are mutated and improved. An iteration is one swap.
    """
    rng = np.random.default_rng(search.next_seed())
    walker = BreakoutSearch(search, JUMP, PATIENCE, DIRECTED)
    starts, mutations = [search.next_start() for _ in range(population)], 0
    while True:
        members = []
        for start in starts:
            if not walker.run(start, steps):
                return
            members.append(_Member(walker.best_cost, walker.best))
        stagnation = 0
        while stagnation < patience:
            record = search.best_cost
            if not walker.run(uniform_crossover(*_parents(members, rng), rng), steps):
                return
            child, worst = _Member(walker.best_cost, walker.best), max(members)
            if child.cost < worst.cost and child not in members:
                members[members.index(worst)] = child
            stagnation, mutations = (0, 0) if child.cost < record else (stagnation + 1, mutations)
        moved = search.n * _MUTATED_TENTHS[mutations % len(_MUTATED_TENTHS)] // 10
        starts = [mutated(member.locations, moved, rng) for member in members]
        mutations += 1


def _parents(members: list[_Member], rng: np.random.Generator) -> tuple[list[int], list[int]]:
    rest = sorted(members)
    first, second = (
        rest.pop(rng.permutation(len(rest))[:_TOURNAMENT_SIZE].min()).locations for _ in range(2)
    )
    return first, second


def uniform_crossover(first: list[int], second: list[int], rng: np.random.Generator) -> Permutation:
    """Each facility takes its location in a random parent, or if that is taken, a spare one."""
    n = len(first)
    wanted = np.where(rng.random(n) < 0.5, first, second)
    taken, served = np.unique(wanted, return_index=True)
    everything = np.arange(n)
    wanted[np.delete(everything, served)] = rng.permutation(np.delete(everything, taken))
    return wanted


def mutated(locations: list[int], moved: int, rng: np.random.Generator) -> Permutation:
    """Passes the locations of `moved` random facilities round in one cycle."""
    result = np.array(locations)
    chosen = rng.permutation(len(result))[:moved]
    result[chosen] = np.roll(result[chosen], 1)
    return result
