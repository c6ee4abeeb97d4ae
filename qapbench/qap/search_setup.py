"""A search of an instance, with the target in the model's units."""

import math

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.search import Search
from qapbench.core.stop import Stop
from qapbench.qap.instance import Instance, Permutation, is_integral
from qapbench.qap.numerics.model import fixed_point_of, model_of

ROUNDING = 1e-12  # the relative error that a sum of floats may have


def new_search(
    instance: Instance,
    stop: Stop,
    seed: int,
    monitor: StopMonitor,
    start: Permutation | None = None,
) -> Search:
    model = model_of(instance)
    if (target := stop.target) is None:
        return Search(instance, model, stop, seed, monitor, start)
    if is_integral(instance):
        return Search(instance, model, stop, seed, monitor, start, math.floor(target))

    def reached(permutation: Permutation) -> bool:
        return instance.cost(permutation) <= target + ROUNDING * abs(target)

    # The model's costs are rounded, so one near the target is checked with the instance's floats.
    near = fixed_point_of(instance).ceiling(target)
    return Search(instance, model, stop, seed, monitor, start, near, reached)
