"""Taillard's instances tai*a and tai*c, made again from their definitions."""

import math
import re

import numpy as np

from qapbench.qap.data.instance import Instance, Matrix

_MODULUS, _MULTIPLIER, _SEED = 2**31 - 1, 16807, 123456789
_FLOW_DRAWN_FIRST = (50, 100)
_BLACK_CELLS = {64: 13, 256: 92}


def generate(name: str) -> Instance | None:
    """The instance of this catalogue name, or None if it has no generator."""
    if not (parts := re.fullmatch(r"tai(\d+)([ac])", name)):
        return None
    return Instance(*(_uniform if parts[2] == "a" else _grey_pattern)(int(parts[1])))


def _uniform(n: int) -> tuple[Matrix, Matrix]:
    """Two symmetric matrices of 0 to 99, from Park and Miller's minimal standard generator."""
    state, draws = _SEED, []
    for _ in range(n * (n - 1)):
        state = state * _MULTIPLIER % _MODULUS
        draws.append(100 * state // _MODULUS)
    upper = np.zeros((2, n, n), dtype=np.int64)
    upper[:, *np.triu_indices(n, 1)] = np.reshape(draws, (2, -1))
    first, second = upper + upper.transpose(0, 2, 1)
    return (first, second) if n in _FLOW_DRAWN_FIRST else (second, first)


def _grey_pattern(n: int) -> tuple[Matrix, Matrix]:
    """Black cells on a square torus, which repel each other by the inverse square of distance."""
    side = math.isqrt(n)
    black = np.arange(n) < _BLACK_CELLS[n]
    cells = np.array(np.divmod(np.arange(n), side))
    apart = np.abs(cells[:, :, None] - cells[:, None, :])
    squared = (np.minimum(apart, side - apart) ** 2).sum(axis=0)
    repulsion = np.divide(100_000, squared, out=np.zeros((n, n)), where=squared > 0)
    return np.outer(black, black), np.rint(repulsion)
