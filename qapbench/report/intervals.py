"""95% confidence intervals.

Every report needs these, so they avoid `scipy.stats`, whose import would make a short command a
third slower. The tests hold them to SciPy's.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

Z_95 = 1.959963984540054


def wilson_interval(successes: float, trials: float) -> tuple[float, float]:
    """Wilson's score interval for a proportion."""
    if trials == 0:
        return 0.0, 1.0
    square = Z_95**2
    centre = (successes + square / 2) / (trials + square)
    half = (
        Z_95 * math.sqrt(successes * (trials - successes) / trials + square / 4) / (trials + square)
    )
    return centre - half if successes else 0.0, centre + half if successes < trials else 1.0


def t_margin(values: ArrayLike) -> float:
    """Half the width of Student's interval for the mean. NaN for fewer than two values."""
    sample = np.asarray(values, dtype=float)
    if sample.size < 2:
        return math.nan
    from scipy.special import stdtrit

    return float(stdtrit(sample.size - 1, 0.975) * sample.std(ddof=1) / math.sqrt(sample.size))


def t_interval(values: ArrayLike) -> tuple[float, float]:
    sample = np.asarray(values, dtype=float)
    mean = float(sample.mean()) if sample.size else math.nan
    return mean - t_margin(sample), mean + t_margin(sample)
