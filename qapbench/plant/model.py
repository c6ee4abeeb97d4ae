"""A plant as its search takes it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qapbench.plant.instance import Plant, Rule
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.data.number_type import as_whole

MOST_DEPARTMENTS, MOST_LOCATIONS, MOST_ALTERNATIVES = 2_000, 1_000, 100
_MOST_REFINEMENTS = 4


@dataclass(frozen=True)
class Model:
    """There are n departments and m locations. All arrays are contiguous, and have been checked.

    A plan p costs the sum of flow[i, j] * distance[p[i], p[j]] over all i and j, and of
    linear[i, p[i]] over all i.
    """

    flow: NDArray[np.float64]
    distance: NDArray[np.float64]
    linear: NDArray[np.float64]
    sizes: NDArray[np.int64]
    capacities: NDArray[np.int64]
    allowed: NDArray[np.bool_]
    """By department and location."""
    pairs: list[tuple[int, int, float, float]]
    """Two departments, and the least and the most distance between them, in both directions."""
    kinds: NDArray[np.int32]
    """For each location. Only those of one kind can be each other's mirror image."""
    current: NDArray[np.int32] | None = None
    max_moves: int | None = None
    """The most departments that may be elsewhere than in `current`."""
    alternatives: int = 1


def model_of(plant: Plant, rules: Sequence[Rule] | None = None) -> Model:
    """With all of the plant's rules, or only with these."""
    rules = plant.rules if rules is None else rules
    sizes, capacities = _in_whole_numbers(plant.sizes, plant.capacities)
    if Rule("capacities") not in rules:
        sizes[:] = 0
    allowed = np.ones(plant.linear.shape, bool)
    pairs, max_moves = [], None
    for key, who, where, limit in rules:
        if key in ("fixed", "forbidden"):
            allowed[who] &= np.isin(np.arange(len(capacities)), where) == (key == "fixed")
        elif key in ("apart", "near"):
            span = (limit, np.inf) if key == "apart" else (-np.inf, limit)
            pairs.append((who[0], who[1], *span))
        elif key == "max_moves":
            max_moves = min(int(limit), plant.n)
    matrices = (plant.flow, plant.spans, plant.linear)
    flow, distance, linear = (np.ascontiguousarray(each, np.float64) for each in matrices)
    current = None if plant.current is None else np.array(plant.current, np.int32)
    kinds = (
        _kinds(distance)
        if plant.alternatives > 1 or current is not None
        else np.arange(len(distance), dtype=np.int32)
    )
    limits = sizes, capacities, allowed, pairs
    return Model(flow, distance, linear, *limits, kinds, current, max_moves, plant.alternatives)


def _in_whole_numbers(sizes: Matrix, capacities: Matrix) -> tuple[Matrix, Matrix]:
    """Short decimals are exact, so that 0.1 and 0.2 fit in 0.3. Others get room for rounding."""
    both = np.concatenate([sizes, np.minimum(capacities, np.ceil(sizes.sum()))])
    whole, _ = as_whole(both)
    if (whole % 1).any() or whole.sum() > 2**52:
        whole = np.rint(both / sizes.sum() * 1e12)
        whole[len(sizes) :] += len(sizes) // 2
    return whole[: len(sizes)].astype(np.int64), whole[len(sizes) :].astype(np.int64)


def _kinds(distance: Matrix) -> Matrix:
    """Two locations are of a kind if they have the same distances to locations of each kind."""
    ways = np.unique(distance, return_inverse=True)[1].reshape(distance.shape)
    ways = ways * (ways.max() + 1) + ways.T
    kinds = np.unique(distance.diagonal(), return_inverse=True)[1]
    for _ in range(_MOST_REFINEMENTS):
        views = np.column_stack([kinds, np.sort(ways * len(kinds) + kinds, axis=1)])
        numbers: dict[bytes, int] = {}
        finer = np.array([numbers.setdefault(view.tobytes(), len(numbers)) for view in views])
        if len(numbers) == kinds.max() + 1:
            break
        kinds = finer
    return kinds.astype(np.int32)
