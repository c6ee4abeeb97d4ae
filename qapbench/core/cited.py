"""A cost that is cited to a few decimals can be compared only to those."""

import numpy as np

MOST_DECIMALS = 6  # A cost with more is taken to be exact.
_LARGEST_ERROR = 1e-3  # as a share. A figure that is coarser than this is taken to be exact too.


def decimals_of(cost: float) -> int:
    digits = np.format_float_positional(float(cost), 12, fractional=False, trim="-")
    return len(digits.partition(".")[2])


def rounds_to(cost: float, cited: float, decimals: int) -> bool:
    return abs(cost - cited) <= min(0.5 * 10.0**-decimals, _LARGEST_ERROR * abs(cited))


def is_rounded_from(known: float, cost: float, decimals: int | None = None) -> bool:
    """Whether a best-known cost may be this cost, rounded. A float has lost any trailing zeros."""
    decimals = decimals_of(known) if decimals is None else decimals
    is_short = isinstance(known, float) and decimals_of(known) <= decimals <= MOST_DECIMALS
    return is_short and 0 < decimals < decimals_of(cost) and rounds_to(cost, known, decimals)
