"""The Íris dissertation's sequence of starts, with a tabu walk in place of its descent."""

from collections.abc import Callable, Iterator
from math import factorial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import qapbench
from qapbench.qap.combinatorics import iris_permutation


def iris_tabu(
    instance: qapbench.Instance,
    *,
    rng: np.random.Generator,
    stop: Callable[..., bool],
    length: int = 100,
) -> Iterator[NDArray[Any]]:
    """Walks `length` * n swaps from each start."""
    n = instance.n
    table = qapbench.SwapTable(instance, range(n))
    for index in range(factorial(n)):
        if stop(table.cost):
            return
        table.reset(iris_permutation(index, n))
        table.walk(length * n, rng)
        yield table.permutation
