"""Drezner (2002) ends with a plan: concentric search inside a genetic algorithm."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import qapbench


def genetic(
    instance: qapbench.Instance,
    *,
    rng: np.random.Generator,
    stop: Callable[..., bool],
    population: int = 12,
) -> Iterator[NDArray[Any]]:
    """Each child takes one region of the floor from a parent, and the rest from another."""
    members: dict[float, NDArray[Any]] = {}  # by cost, which keeps out copies
    while not stop(min(members, default=None)):
        if len(members) < population:
            child = rng.permutation(instance.n)
        else:
            mother, father = rng.permutation(list(members.values()))[:2]
            child = merged(mother, father, instance.distance[rng.integers(instance.n)], rng)
        seed = int(rng.integers(2**31))
        result = qapbench.solve(instance, "concentric", start=child, runs=1, seed=seed)
        spare = np.setdiff1d(child, result.permutation)  # the empty locations, if there are any
        members[result.cost] = np.concatenate([result.permutation, spare])
        if len(members) > population:
            del members[max(members)]
        yield result.permutation


def merged(
    mother: NDArray[Any], father: NDArray[Any], distances: NDArray[Any], rng: np.random.Generator
) -> NDArray[Any]:
    """The mother fills the nearer half of the locations, and the father what he can of the rest."""
    near = distances < np.median(distances)
    child = np.where(near[mother], mother, np.where(near[father], -1, father))
    child[child < 0] = rng.permutation(np.setdiff1d(mother, child))
    return child
