"""The `report_options` of the general report."""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Parsed, Range, is_number, number


def _targets(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping) or not all(map(is_number, value.values())):
        raise TypeError
    return {str(name): cost for name, cost in value.items()}


_RULES = (
    Parameter("seconds", None, number(float, Range(0, math.inf)), optional=True),
    Parameter("iterations", None, number(int, Range(0, math.inf)), optional=True),
    Parameter("control", None, Parsed(str, "a solver"), optional=True),
    Parameter("within", None, number(float, Range(0, math.inf)), optional=True),
    Parameter("target", None, Parsed(_targets, "a cost by instance, as {nug30: 6200}"), True),
)


@dataclass(frozen=True)
class Options:
    budget: Mapping[str, float]
    """The seconds or iterations at which to view the runs, if not at their end."""
    control: str | None
    within: float | None
    targets: Mapping[str, float]

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """A bad value gets a warning, so that the runs just made are still reported."""
        values: dict[str, Any] = {}
        for rule in _RULES:
            try:
                values[rule.name] = rule.validate(given.get(rule.name), "report_options")
            except InputError as error:
                logging.getLogger(__name__).warning(f"{error}; it is ignored")
        budget = {c: values[c] for c in ("seconds", "iterations") if values.get(c) is not None}
        return cls(budget, values.get("control"), values.get("within"), values.get("target") or {})
