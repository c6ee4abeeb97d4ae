"""Checks that two matrices could describe a plant, and names the likely cause if not."""

import re
from collections.abc import Iterator

import numpy as np

from qapbench.qap.data.matrices import Matrix, is_symmetric
from qapbench.qap.io.spreadsheet.part import Part

_OUTLIER = 200  # times the next largest distance
_NO_NAME = re.compile(r"\((blank|empty|leer|vide|en blanco)\)|NA|NULL|nan|None|#N/A")


def doubts(flow: Part, distance: Part, names: tuple[str, str], is_named: bool) -> Iterator[str]:
    """`names` are those of their tables, and `is_named` tells whether those gave their roles."""
    flows, distances = (f"{name!r}" for name in names)
    values, n = distance.values, len(distance.values)
    labels = distance.names or tuple(map(str, range(1, n + 1)))
    together = np.argwhere(np.triu((values == 0) & (values.T == 0), 1))
    if not is_named and _looks_like_distances(flow.values) and not _looks_like_distances(values):
        yield (
            f"{flows} is taken for the flows, but looks like distances; "
            f"if so, give read.distance={names[0]}"
        )
    elif distance.points is None and len(together) and not is_symmetric(values):
        same = ", and has the departments' names" * bool(flow.names and flow.names == labels)
        yield (
            f"{distances} is taken for the distances, but looks like flows{same}; "
            "read.distance chooses another table"
        )
    elif len(together):
        first, second = (labels[at] for at in together[0])
        more = f", as are {len(together) - 1:,} more pairs" * (len(together) > 1)
        cause = "a number may be missing"
        if distance.points is not None:
            cause = "if they are on different floors, add a column z"
        yield f"{first!r} and {second!r} are at distance 0{more}; {cause}"
    for name in filter(_NO_NAME.fullmatch, (*(flow.names or ()), *labels)):
        yield f"{name!r} counts as a name, though it may stand for one that is missing"
    if n > 1 and not flow.values.any():
        yield f"{flows} holds no flow at all, so every layout costs the same"
    if values.min() < 0:
        yield f"{distances} holds negative distances"
    far = np.unique(values[:200, :200]).astype(float) if n > 3 else np.zeros(1)
    for at in np.flatnonzero((far[1:] > _OUTLIER * far[:-1]) & (far[:-1] > 0))[-1:]:
        yield f"the distances jump from {far[at]:g} to {far[at + 1]:g}, so their units may differ"


def _looks_like_distances(matrix: Matrix) -> bool:
    """Whether it is symmetric, and positive everywhere but on its diagonal."""
    n = len(matrix)
    positive = np.count_nonzero(matrix > 0) == n * (n - 1) and not matrix.diagonal().any()
    return bool(n > 2 and positive and is_symmetric(matrix))
