"""Random numbers that stay the same on every machine, and in every version of NumPy."""

import math

import numpy as np

from qapbench.qap.data.matrices import Matrix, row_blocks, transposed


class Draws:
    """NumPy promises that only for the raw bits of a generator, so all is made from those."""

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
