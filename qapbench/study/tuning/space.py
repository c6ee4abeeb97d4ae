"""The key `tune` of an experiment, parsed and validated."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

from qapbench.core.errors import InputError
from qapbench.core.keys import mapping, names
from qapbench.core.parameters import Parameter, Range, is_number, number

_TRIALS = Parameter("trials", 40, number(int, Range(1, 100_000)))
_DIGITS = 3  # of a drawn float, counted on the smaller of its size and its range


@dataclass(frozen=True)
class Choice:
    values: list[Any]

    def draw(self, trial: Any, name: str) -> Any:
        return self.values[trial.suggest_categorical(name, range(len(self.values)))]


@dataclass(frozen=True)
class Interval:
    low: int | float
    high: int | float
    log: bool

    @property
    def values(self) -> list[Any]:
        """Its ends, and a point between, which shows whether a parameter must be whole."""
        inner = [] if self._is_whole else [self.low + (self.high - self.low) / math.pi]
        return [self.low, self.high, *inner]

    @property
    def _is_whole(self) -> bool:
        return isinstance(self.low, int) and isinstance(self.high, int)

    def draw(self, trial: Any, name: str) -> Any:
        if self._is_whole:
            return trial.suggest_int(name, self.low, self.high, log=self.log)
        value = trial.suggest_float(name, self.low, self.high, log=self.log)
        size = min(abs(value), self.high - self.low) or 1
        rounded = round(value, _DIGITS - 1 - math.floor(math.log10(size)))
        return float(min(max(rounded, self.low), self.high))


@dataclass(frozen=True)
class Tuning:
    trials: int
    test: tuple[str, ...]
    space: Mapping[str, Choice | Interval]

    @classmethod
    def parse(cls, settings: object) -> Self:
        given = mapping("tune", settings, ("trials", "test", "space"))
        if not (space := mapping("tune.space", given.get("space"))):
            raise InputError("task=tune needs tune.space, such as {jump: {low: 0.02, high: 0.5}}")
        if not (test := names("tune.test", given.get("test"))):
            raise InputError("task=tune needs tune.test: the instances on which to test the winner")
        trials = _TRIALS.validate(given.get("trials", _TRIALS.default), "tune")
        return cls(trials, test, {name: _domain(name, item) for name, item in space.items()})

    def extremes(self) -> Iterator[dict[str, Any]]:
        """Settings that, if the solver accepts them all, show that it accepts the whole space."""
        return ({name: value} for name, domain in self.space.items() for value in domain.values)


def _domain(name: str, item: object) -> Choice | Interval:
    what = f"tune.space.{name}"
    if isinstance(item, list) and item:
        return Choice(item)
    if not isinstance(item, Mapping):
        raise InputError(
            f"{what} must be a list of choices, or have low and high; not {item!r:.40}"
        )
    given = mapping(what, item, ("low", "high", "log"))
    if (
        not all(is_number(given.get(end)) for end in ("low", "high"))
        or given["low"] > given["high"]
    ):
        raise InputError(f"{what} needs the numbers low and high, in that order")
    if not isinstance(log := given.get("log", False), bool) or (log and given["low"] <= 0):
        raise InputError(f"{what}: log must be true or false, and true needs a low above 0")
    return Interval(given["low"], given["high"], log)
