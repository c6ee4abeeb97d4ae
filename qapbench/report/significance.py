"""Two-sided rank tests, their effect sizes, and Holm's correction.

The tests count the exact distribution, tied ranks included. SciPy does so only by going through
every permutation, which takes seconds. SciPy is slow to import, so that is put off.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_MOST_SIGNS_COUNTED = 200
_MOST_RUNS_COUNTED = 60  # of two samples together


def signed_rank_test(differences: NDArray[np.float64]) -> float:
    """Wilcoxon's p-value. Zeros are dropped first, so tied instances never change it."""
    untied = differences[differences != 0]
    if len(untied) > _MOST_SIGNS_COUNTED:
        from scipy.stats import wilcoxon

        return float(wilcoxon(untied).pvalue)
    ranks = _doubled_ranks(np.abs(untied))
    chances = np.zeros(ranks.sum() + 1)  # of each sum of the positive ranks
    chances[0] = 1
    for rank in ranks:
        chances = (chances + np.roll(chances, rank)) / 2
    return _two_sided(chances, ranks[untied > 0].sum())


def rank_biserial(differences: NDArray[np.float64]) -> float:
    """The share of the ranks that the positive differences hold, minus that of the negative."""
    untied = differences[differences != 0]
    ranks = _doubled_ranks(np.abs(untied))
    return float((ranks * np.sign(untied)).sum() / max(ranks.sum(), 1))


def rank_sum_test(first: ArrayLike, second: ArrayLike) -> tuple[float, float]:
    """Vargha and Delaney's A, the chance that a first value is the lower, and the p-value.

    The test is Mann and Whitney's. A tie counts half towards A.
    """
    size, values = np.size(first), np.concatenate([first, second])
    ranks = _doubled_ranks(values)
    observed = ranks[:size].sum()
    effect = 1 - (observed - size * (size + 1)) / (2 * size * (len(values) - size))
    if not np.ptp(ranks):
        return effect, 1.0
    if len(values) > _MOST_RUNS_COUNTED:
        from scipy.stats import mannwhitneyu

        return effect, float(mannwhitneyu(ranks[:size], ranks[size:]).pvalue)
    ways = np.zeros((size + 1, ranks.sum() + 1))  # to choose so many ranks, with this sum
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return effect, _two_sided(ways[size] / ways[size].sum(), observed)


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    raw = np.asarray(p_values, dtype=float)
    order = np.argsort(raw)
    adjusted = np.empty_like(raw)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return adjusted.clip(max=1)


def _doubled_ranks(values: NDArray[np.float64]) -> NDArray[np.intp]:
    """Twice the mid-ranks, which makes them whole."""
    ordered = np.sort(values)
    return np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") + 1


def _two_sided(chances: NDArray[np.float64], observed: int) -> float:
    return min(1.0, 2 * float(min(chances[: observed + 1].sum(), chances[observed:].sum())))
