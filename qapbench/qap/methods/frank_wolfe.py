"""Starting points for Frank-Wolfe descent on the relaxation to doubly stochastic matrices."""

from collections.abc import Iterator

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.search.frank_wolfe import FrankWolfe
from qapbench._kernels.swap.table import Model
from qapbench.qap.data.instance import Matrix
from qapbench.qap.methods.budget import has_budget

STEPS, TOLERANCE = 30, 0.03  # as in SciPy
_TOWARDS_RANDOM = 0.1
_TOWARDS_START = 0.5


def relaxed_starts(
    search: Search, steps: int = STEPS, tolerance: float = TOLERANCE
) -> Iterator[list[int]]:
    """The permutation from one descent after another, until the stop rule.

    The first begins at the barycentre, or half way from there to a given start. The others begin
    a little way from it towards a random permutation.
    """
    kernel, centre = FrankWolfe(search), np.broadcast_to(1 / search.n, (search.n, search.n))
    gradient = _gradient(search.model, None)
    share = 0.0 if search.start is None else _TOWARDS_START
    while has_budget(search):
        towards = search.next_start() if share else None
        if (found := kernel.run(centre, gradient, steps, tolerance, towards, share)) is not None:
            yield found
        share = _TOWARDS_RANDOM


def descend_from(search: Search, point: Matrix | None, steps: int, tolerance: float) -> None:
    """One descent from a doubly stochastic matrix, facility by location, or the barycentre."""
    gradient = _gradient(search.model, point)
    point = np.full_like(gradient, 1 / search.n) if point is None else point
    if (found := FrankWolfe(search).run(point, gradient, steps, tolerance)) is not None:
        search.submit(found)


def _gradient(model: Model, point: Matrix | None) -> Matrix:
    """As in the kernel, the diagonals count as a linear term. None stands for the barycentre."""
    flow, distance = model.flow.astype(float), model.distance.astype(float)
    gradient: Matrix = np.outer(flow.diagonal(), distance.diagonal())
    if model.linear is not None:
        gradient += model.linear
    np.fill_diagonal(flow, 0)
    np.fill_diagonal(distance, 0)
    for a, b in (flow, distance), (flow.T, distance.T):
        if point is None:
            gradient += np.outer(a.mean(axis=1), b.sum(axis=1))
        else:
            gradient += a @ point @ b.T
    # The kernel blends this with its own gradients, whose first row and column it makes zero.
    gradient -= gradient[:1].copy()
    gradient -= gradient[:, :1].copy()
    return gradient
