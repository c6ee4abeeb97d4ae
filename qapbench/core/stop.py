"""When a search ends."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Range, is_number, number

STOP_KEYS = ("seconds", "iterations", "target")
_DEFAULT_SECONDS = 1.0  # with no rule, for a strategy that would never end
_SECONDS_FOR_A_TARGET = 60.0  # a target may be out of reach, so it is never the only limit
GRACE_SHARE, GRACE_SECONDS = 0.05, 0.02  # by which a plug-in's answer may miss a time limit
_BY_SIZE = re.compile(r"(?:(.+?)\s*\*\s*)?n(?:\s*(?:\^|\*\*)\s*(2)|(²))?")

_LIMITS = (
    Parameter("seconds", None, number(float, Range(0, math.inf)), optional=True),
    Parameter("iterations", None, number(int, Range(0, math.inf)), optional=True),
)


@dataclass(frozen=True)
class Stop:
    """Limits on a run, of which the first that is reached ends it."""

    seconds: float | None = None
    iterations: int | None = None
    target: int | float | None = None

    @classmethod
    def checked(
        cls,
        seconds: object = None,
        iterations: object = None,
        target: object = None,
        *,
        best_known: int | float | None = None,
    ) -> "Stop":
        """A rule from a user's values. The target may be the text `best_known`."""
        time, count = _LIMITS
        return cls(
            time.validate(seconds, "stop rule"),
            count.validate(iterations, "stop rule"),
            _target(target, best_known),
        )

    @property
    def bounded(self) -> bool:
        """Whether the rule is sure to end a run. A target alone may never be reached."""
        return self.seconds is not None or self.iterations is not None

    @property
    def time_limit(self) -> float:
        """The seconds that a search has if it would not end by itself."""
        if self.bounded:
            return math.inf if self.seconds is None else self.seconds
        return _DEFAULT_SECONDS if self.target is None else _SECONDS_FOR_A_TARGET


def answer_deadline(seconds: float | None) -> float:
    """The time by which a plug-in's answer must come, to count in an experiment."""
    return math.inf if seconds is None else seconds * (1 + GRACE_SHARE) + GRACE_SECONDS


def for_size(key: str, limit: object, n: int) -> object:
    """A limit such as `1000*n` or `0.01*n^2` as a number. Any other is returned as it is."""
    if key == "target" or not isinstance(limit, str):
        return limit
    try:
        if (parts := _BY_SIZE.fullmatch(limit.strip())) is None:
            raise ValueError
        value = Decimal(parts[1] or 1) * n ** (2 if parts[2] or parts[3] else 1)
        return math.ceil(value) if key == "iterations" and value >= 0 else float(value)
    except (ValueError, ArithmeticError):
        raise InputError(
            f"stop rule: {key} must be a number, or a number times n or n^2 such as 1000*n, "
            f"not {limit!r:.40}"
        ) from None


def _target(target: Any, best_known: int | float | None) -> int | float | None:
    if target is None:
        return None
    if isinstance(target, str) and target == "best_known":
        if best_known is None:
            raise InputError("stop rule: target is best_known, but the instance has no known cost")
        return best_known
    if not is_number(target):
        raise InputError(f"stop rule: target must be a number or best_known, not {target!r:.40}")
    return float(target) if target % 1 else int(target)
