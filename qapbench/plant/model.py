"""A plant as its search takes it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

MOST_DEPARTMENTS, MOST_LOCATIONS, MOST_ALTERNATIVES = 2_000, 1_000, 100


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
