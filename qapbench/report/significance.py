"""Two-sided rank tests, their effect sizes, and Holm's correction.

The tests count the exact distribution, tied ranks included. SciPy does so only by going through
every permutation, which takes seconds. SciPy is slow to import, so that is put off.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_MOST_SIGNS_COUNTED = 200
_MOST_RUNS_COUNTED = 60  # of two samples together, whatever their ties
_MOST_OUTSIDE_A_TIE, _MOST_STATES = 40, 100_000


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
        return effect, _rank_sum_of_many(ranks, size, observed)
    ways = np.zeros((size + 1, ranks.sum() + 1))  # to choose so many ranks, with this sum
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return effect, _two_sided(ways[size] / ways[size].sum(), observed)


def _rank_sum_of_many(ranks: NDArray[np.intp], size: int, observed: int) -> float:
    """Exact if most runs tie or the values are few, which is where the normal curve fails.

    It follows the chance of each count and sum of ranks in the first sample, through the groups
    of tied runs. The largest group comes last, and takes what is left of the sample.
    """
    from scipy.special import gammaln, ndtr

    levels, counts = np.unique(ranks, return_counts=True)
    *others, largest = np.argsort(counts)
    total, states = len(ranks), np.log(counts[others] + 1).sum()
    if total - counts[largest] > _MOST_OUTSIDE_A_TIE and states > np.log(_MOST_STATES):
        # The correction for continuity is half the largest step that the sum can take.
        off = abs(observed - size * (total + 1)) - np.diff(levels).max() / 2
        spread = np.sqrt(size * (total - size) / (total - 1) * ranks.var())
        return min(1.0, 2 * float(ndtr(-off / spread)))

    def log_ways(count: int, taken: NDArray[np.intp]) -> NDArray[np.float64]:
        return np.asarray(gammaln(count + 1) - gammaln(taken + 1) - gammaln(count - taken + 1))

    keys, logs = (
        np.zeros(1, np.intp),
        np.zeros(1),
    )  # A key is the sum times `total`, plus the count.
    for group in others:
        taken = np.arange(counts[group] + 1)
        keys = np.add.outer(taken * (levels[group] * total + 1), keys).ravel()
        logs = np.add.outer(log_ways(counts[group], taken), logs).ravel()
        order = np.argsort(keys, kind="stable")
        keys, firsts = np.unique(keys[order], return_index=True)
        logs = np.logaddexp.reduceat(logs[order], firsts)
    left = size - keys % total
    fits = (left >= 0) & (left <= counts[largest])
    logs = logs[fits] + log_ways(counts[largest], left[fits])
    sums, chances = keys[fits] // total + left[fits] * levels[largest], np.exp(logs - logs.max())
    tails = chances[sums <= observed].sum(), chances[sums >= observed].sum()
    return min(1.0, 2 * float(min(tails) / chances.sum()))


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
