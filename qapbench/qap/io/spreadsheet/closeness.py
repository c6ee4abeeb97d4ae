"""Muther's closeness chart, which rates each pair by a letter."""

import re

import numpy as np

from qapbench.files.words import label
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.io.spreadsheet.grid import Grid

WEIGHTS = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1}
FORM = f"a closeness chart, with {', '.join(f'{k} = {v}' for k, v in WEIGHTS.items())}"
_RATING = re.compile(r"[AEIOUX](?:[\s/(,-]*\d[\d\s,)]*)?", re.IGNORECASE)  # with any reason codes


def is_rating(cell: str) -> bool:
    return bool(_RATING.fullmatch(label(cell)))


def rating_weights(grid: Grid, rows: list[int], columns: list[int], rated: Matrix) -> Matrix:
    """A triangle with each pair's weight. A pair may be rated on either side, or on both."""
    weights = np.full(rated.shape, np.nan)
    for i, j in np.argwhere(rated).tolist():
        cell = label(grid.cell(rows[i], columns[j]))
        if not is_rating(cell):
            raise grid.error(f"{cell!r} is none of {', '.join(WEIGHTS)}", rows[i], columns[j])
        pair, weight = (min(i, j), max(i, j)), WEIGHTS[cell[0].upper()]
        if abs(weights[pair] - weight) > 0:
            raise grid.error(
                "this pair has another rating across the diagonal", rows[i], columns[j]
            )
        weights[pair] = weight
    weights[np.isnan(weights)] = 0
    return weights
