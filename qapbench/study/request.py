"""What a user has asked for, on the command line or through `qapbench.run`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from qapbench.core.problem import Case


@dataclass(frozen=True)
class Request:
    config: dict[str, Any]
    """The defaults, the experiment and the overrides together, as plain data."""
    given: dict[str, Any]
    """The overrides, by their dotted keys."""
    experiment_name: str | None
    experiment: dict[str, Any]
    """As its file has it."""
    instances: Mapping[str, Case] = field(default_factory=dict, kw_only=True)
    """Those that were given as objects, by what stands for them in the config."""
