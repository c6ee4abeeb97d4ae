"""The kinds of generated instance. Each gives its flows, its distances and any known optimum.

Users' stored runs depend on these very numbers, so a change to a kind needs a new name.
"""

import math
from collections.abc import Callable

import numpy as np

from qapbench.qap.data.matrices import Matrix, row_blocks, transposed

Sides = tuple[int, ...]
Made = tuple[Matrix, Matrix, int | None]


class Draws:
    """Random numbers that stay the same on every machine, and in every version of NumPy.

    NumPy promises that only for the raw bits of a generator, so all is made from those.
    """

    def __init__(self, kind: str, n: int, seed: int) -> None:
        self._bits = np.random.PCG64(np.random.SeedSequence([seed, n, *kind.encode()]))

    def integers(self, low: int, high: int | Matrix, *shape: int) -> Matrix:
        """From `low` up to, but without, `high`."""
        bits = (self._bits.random_raw(math.prod(shape)) >> 33).astype(np.int64).reshape(shape)
        drawn: Matrix = low + (bits * (high - low) >> 31)
        return drawn

    def permutation(self, n: int) -> Matrix:
        return np.argsort(self._bits.random_raw(n), kind="stable")

    def square(self, low: int, high: int, n: int) -> Matrix:
        """A matrix of 16-bit entries with a zero diagonal."""
        matrix = np.empty((n, n), np.int16)
        for rows in row_blocks(n):
            matrix[rows] = self.integers(low, high, *matrix[rows].shape)
        np.fill_diagonal(matrix, 0)
        return matrix

    def symmetric(self, low: int, high: int, n: int) -> Matrix:
        upper = np.triu(self.square(low, high, n))
        matrix: Matrix = upper + transposed(upper)
        return matrix


def near_square(n: int) -> Sides:
    """Two sides that hold n cells: exactly if one is at most twice the other, or else nearly."""
    short = next(side for side in range(math.isqrt(n), 0, -1) if n % side == 0)
    if n // short > 2 * short:
        short = math.isqrt(n)
    return -(-n // short), short


def uniform(draws: Draws, n: int, sides: Sides) -> Made:
    return draws.symmetric(0, 100, n), draws.symmetric(0, 100, n), None


def grid(draws: Draws, n: int, sides: Sides) -> Made:
    return draws.symmetric(-4, 11, n).clip(min=0), _manhattan(n, sides), None


def euclidean(draws: Draws, n: int, sides: Sides) -> Made:
    centres = draws.integers(0, 1000, max(2, n // 12), 2)
    points = centres[draws.integers(0, len(centres), n)] + draws.integers(-60, 61, n, 2)
    distance = np.empty((n, n), np.int16)
    for rows in row_blocks(n):
        distance[rows] = np.rint(np.sqrt(((points[rows, None] - points) ** 2).sum(axis=2)))
    return draws.square(4096, 8192, n) >> draws.square(0, 26, n).clip(max=15), distance, None


def clustered(draws: Draws, n: int, sides: Sides) -> Made:
    """Blocks of 25 that are made of blocks of 5. Larger blocks multiply by 5 again."""
    levels = next(count for count in range(1, 9) if 5**count * 2 >= n)
    flow, distance = np.zeros((2, n, n), np.int16)
    for level in reversed(range(levels)):
        block = np.arange(n) // 5**level
        inside = (block[:, None] // 5 == block // 5) | (level == levels - 1)
        for matrix, scale in (flow, 3 ** (levels - 1 - level)), (distance, 3**level):
            between = draws.symmetric(3 * scale, 9 * scale, block[-1] + 1)
            np.copyto(matrix, between.take(block, axis=0).take(block, axis=1), where=inside)
    strays = draws.symmetric(0, n, n) == 1  # about one for each facility
    return flow + strays * draws.symmetric(1, 3**levels, n), distance, None


def planted(draws: Draws, n: int, sides: Sides) -> Made:
    edges = _manhattan(n, sides) == 1
    flow, distance = draws.symmetric(1, 11, n) * edges, draws.symmetric(2, 11, n)
    distance[edges] = 1
    return flow, distance, int(flow.sum(dtype=np.int64))


def mesh(draws: Draws, n: int, sides: Sides) -> Made:
    distance = _manhattan(n, sides)
    edges = distance == 1
    return edges.astype(np.int16), distance, int(edges.sum())


def delaunay(draws: Draws, n: int, sides: Sides) -> Made:
    from scipy.spatial import Delaunay

    points = draws.integers(0, 2**30, n, 2)
    triangles = Delaunay(points).simplices if n > 2 else np.array([[0, 1, 1]])
    flow = np.zeros((n, n), np.int16)
    flow[triangles[:, :, None], triangles[:, None, :]] = 1
    np.fill_diagonal(flow, 0)
    return flow, _manhattan(n, sides), None


def tree(draws: Draws, n: int, sides: Sides) -> Made:
    children, flow = np.arange(1, n), np.zeros((n, n), np.int16)
    parents = draws.integers(0, children, n - 1)
    flow[parents, children] = flow[children, parents] = draws.integers(1, 100, n - 1)
    return flow, draws.symmetric(1, 100, n), None


def grey(draws: Draws, n: int, sides: Sides) -> Made:
    black = np.arange(n) < draws.integers(max(2, n // 8), max(2, 3 * n // 8) + 1)
    squared = np.zeros((n, n), np.int32)
    for apart, side in zip(_offsets(n, sides), sides, strict=True):
        squared += np.minimum(apart, side - apart).astype(np.int32) ** 2
    repulsion = (100_000 + squared // 2) // squared.clip(min=1) * (squared > 0)
    return np.outer(black, black).astype(np.int16), repulsion, None


def correlated(draws: Draws, n: int, sides: Sides) -> Made:
    """The flows are negative, so the cost is minus the number of arcs that land on arcs."""
    edges = draws.symmetric(0, n, n) >= n - min(10, -(-n // 4))
    first, second = (edges & (draws.symmetric(0, 20, n) > 0) for _ in range(2))
    return -first.astype(np.int16), second.astype(np.int16), None


def _offsets(n: int, sides: Sides) -> list[Matrix]:
    """For each axis, how far apart each two of the first n cells are along it."""
    axes = np.array(np.unravel_index(np.arange(n), sides), np.int16)
    return [np.abs(axis[:, None] - axis) for axis in axes]


def _manhattan(n: int, sides: Sides) -> Matrix:
    total, *others = _offsets(n, sides)
    for apart in others:
        total += apart
    return total


KINDS: dict[str, Callable[[Draws, int, Sides], Made]] = {
    kind.__name__: kind
    for kind in (
        uniform,
        grid,
        euclidean,
        clustered,
        planted,
        mesh,
        delaunay,
        tree,
        grey,
        correlated,
    )
}
ON_A_GRID = ("grid", "planted", "mesh", "delaunay", "grey")
