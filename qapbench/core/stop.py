"""When a search ends."""

import math
from dataclasses import dataclass
from typing import Any

from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Range, is_number, number

_DEFAULT_SECONDS = 1.0  # with no rule, for a strategy that would never end
_SECONDS_FOR_A_TARGET = 60.0  # a target may be out of reach, so it is never the only limit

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
