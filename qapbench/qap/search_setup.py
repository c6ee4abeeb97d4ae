"""A search of an instance, with the target in the model's units."""

import math
from collections.abc import Callable

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search import Search
from qapbench.core.stop import Stop
from qapbench.qap.instance import Instance, Permutation, is_integral
from qapbench.qap.numerics.model import fixed_point_of, model_of
from qapbench.qap.observed_search import ObservedSearch, Observer

ROUNDING = 1e-12  # the relative error that a sum of floats may have


def new_search(
    instance: Instance,
    stop: Stop,
    seed: int,
    monitor: StopMonitor,
    start: Permutation | None = None,
    observer: Observer | None = None,
) -> Search:
    arguments = instance, model_of(instance), stop, seed, monitor, start, *_target(instance, stop)
    if observer is None:
        return Search(*arguments)
    search = ObservedSearch(*arguments)
    search.observer = observer
    return search


def _target(
    instance: Instance, stop: Stop
) -> tuple[int | None, Callable[[Permutation], bool] | None]:
    """The model's cost at which to halt, and any check that a permutation must also pass."""
    if (target := stop.target) is None:
        return None, None
    if is_integral(instance):
        return math.floor(target), None

    def reached(permutation: Permutation) -> bool:
        return instance.cost(permutation) <= target + ROUNDING * abs(target)

    # The model's costs are rounded, so one near the target is checked with the instance's floats.
    return fixed_point_of(instance).ceiling(target), reached
