import math
from typing import Annotated, NamedTuple

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.search.breakout import BreakoutSearch
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.data.instance import Permutation
from qapbench.qap.solvers.bls import DIRECTED, JUMP

_AUTHORS_STEPS = 10_000  # for a child, where a whole jump is one step. Other members get half.
_INNER_PATIENCE = 250
_MOST_MUTATIONS = 10  # of one member, to make it differ. A tiny instance may have too few optima.
_TOURNAMENT_SIZE = 4
_MUTATED_TENTHS = range(5, 11)  # of the facilities, at each mutation since the last new best


class _Member(NamedTuple):
    cost: int
    locations: list[int]


@strategy(revision=2)
def memetic(
    search: Search,
    *,
    population: Annotated[int, Range(2, 10_000)] = 10,
    steps: Annotated[int | None, Range(1)] = None,
    patience: Annotated[int, Range(1)] = 10,
) -> None:
    """Memetic search on breakout local search (Benlic and Hao 2015).

    Two parents, each the best of four, are crossed uniformly. The child gets `steps` swaps of
    breakout search, by default as many as the authors give it, and replaces the worst member if it
    is better and new. After `patience` generations with no new best, all members are mutated and
    improved. An iteration is one swap.
    """
    rng = np.random.default_rng(search.next_seed())
    walker = BreakoutSearch(search, JUMP, _INNER_PATIENCE, DIRECTED, least_recent=0, strong=0.2)

    def improved(start: Permutation, share: float) -> _Member | None:
        if steps is None:
            finished = walker.run(start, steps=round(share * _AUTHORS_STEPS))
        else:
            finished = walker.run(start, swaps=math.ceil(share * steps))
        return _Member(walker.best_cost, walker.best) if finished else None

    members: list[_Member] = []
    while len(members) < population:
        if (founder := improved(search.next_start(), 0.5)) is None:
            return
        members.append(founder)
    mutations = 0
    while True:
        stagnation = 0
        while stagnation < patience:
            record = search.best_cost
            if (child := improved(uniform_crossover(*_parents(members, rng), rng), 1)) is None:
                return
            if child.cost < max(members).cost and child not in members:
                members[members.index(max(members))] = child
            stagnation, mutations = (0, 0) if child.cost < record else (stagnation + 1, mutations)
        moved = search.n * _MUTATED_TENTHS[mutations % len(_MUTATED_TENTHS)] // 10
        mutations += 1
        for at in range(population):
            for _ in range(_MOST_MUTATIONS):
                if (mutant := improved(mutated(members[at].locations, moved, rng), 0.5)) is None:
                    return
                members[at] = mutant
                if mutant not in members[:at]:
                    break


def _parents(members: list[_Member], rng: np.random.Generator) -> tuple[list[int], list[int]]:
    """Two different members, each the best of a tournament that is drawn with replacement."""
    rest = sorted(members)
    first, second = (
        rest.pop(rng.integers(len(rest), size=_TOURNAMENT_SIZE).min()).locations for _ in range(2)
    )
    return first, second


def uniform_crossover(first: list[int], second: list[int], rng: np.random.Generator) -> Permutation:
    """Each facility takes its location in a random parent, or else in the other, or a spare one."""
    n = len(first)
    child, free = np.full(n, -1), set(range(n))
    for facility, heads in enumerate(rng.random(n) < 0.5):
        for parent in (first, second) if heads else (second, first):
            if parent[facility] in free:
                child[facility] = parent[facility]
                free.remove(parent[facility])
                break
    child[child < 0] = rng.permutation(sorted(free))
    return child


def mutated(locations: list[int], moved: int, rng: np.random.Generator) -> Permutation:
    """Passes the locations of `moved` random facilities round in one cycle."""
    result = np.array(locations)
    chosen = rng.permutation(len(result))[:moved]
    result[chosen] = np.roll(result[chosen], 1)
    return result
