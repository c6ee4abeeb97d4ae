"""Resendo and Rangel (2006) suggest a random part in the construction of their starts."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import qapbench


def randomised(
    instance: qapbench.Instance,
    *,
    rng: np.random.Generator,
    stop: Callable[..., bool],
    noise: float = 0.25,
) -> Iterator[NDArray[Any]]:
    """Sorts the locations by distance from one of them, with noise on their ranks, and descends."""
    n, best = instance.n, np.inf
    ranks = instance.distance.argsort(kind="stable").argsort()
    table = qapbench.SwapTable(instance, range(n))
    while not stop(best):
        table.reset((ranks[rng.integers(n)] + noise * n * rng.random(n)).argsort())
        if (cost := table.descend()) < best:
            best = cost
            yield table.permutation
