"""The target of each instance, for times to target and performance profiles."""

import logging
import math
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from qapbench.core.errors import unknown
from qapbench.report.charts.target import eased
from qapbench.report.runs import whole_cost
from qapbench.report.variants import reaches
from qapbench.report.writers.grid import cost_text

_SLACKS = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)  # in percent
_REACHING = 0.25  # the share of an instance's runs that must reach an eased target


class Target(NamedTuple):
    cost: float
    text: str


def instance_targets(
    runs: pd.DataFrame, given: Mapping[str, float], within: float | None
) -> dict[str, Target]:
    """From `labelled` runs. What the user asks for comes first, and then the runs' own target."""
    for name in given.keys() - set(runs["case"]):
        error = unknown("instance", name, runs["case"].unique())
        logging.getLogger(__name__).warning(f"report_options.target is ignored for an {error}")
    return {
        str(case): _target(own, given.get(str(case)), within) for case, own in runs.groupby("case")
    }


def _target(runs: pd.DataFrame, given: float | None, within: float | None) -> Target:
    best, costs = runs["reference"].tolist()[0], sorted(runs["cost"].tolist())
    own = runs["stop_target"].dropna().tolist()
    if given is None and within is None and own and reaches(costs[0], max(own)):
        given = max(own)
    if given is None and within is None:
        quartile = costs[math.ceil(_REACHING * len(costs)) - 1]
        within = next((slack for slack in _SLACKS if reaches(quartile, eased(best, slack))), None)
        given = quartile if within is None else None
    if given is not None:
        return Target(
            given, "the best cost" if given == best else f"cost {cost_text(whole_cost(given))}"
        )
    assert within is not None
    return Target(eased(best, within), f"within {within:g}%" if within else "the best cost")
