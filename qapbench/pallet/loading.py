"""From a pallet and a box to a layout: pack a floor for each face, then stack the layers."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import inf
from threading import Event
from typing import Any, NamedTuple

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.errors import InputError
from qapbench.core.parameters import Parameter, Range, number
from qapbench.core.problem import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Registry, Strategy
from qapbench.pallet.floor import Box
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Layout, Tier, count_boxes
from qapbench.pallet.packing import Effort
from qapbench.pallet.stacking import most_boxes, stacked

STRATEGIES = Registry("qapbench.pallet.solvers")
DEFAULT_SECONDS = 10.0
_SEED = Parameter("seed", None, number(int, Range(0, inf)))
# Limited by iterations, so that the same instances are proved on every machine.
_PROOF = Trial({}, Stop(iterations=20_000), seed=0)


class Load(NamedTuple):
    """The result of a run. Lengths are the instance's scaled ones, from the pallet's corner."""

    tiers: Sequence[Tier]
    upper_bound: int
    dropped: Sequence[Box]
    overlap: int
    iterations: int
    seconds: float
    found: float


def solve(
    pallet: Sequence[float] | str,
    box: Sequence[float] | str,
    solver: str = "auto",
    *,
    overhang: float = 0,
    box_weight: float | None = None,
    max_weight: float | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    **parameters: Any,
) -> Layout:
    """The most boxes that `solver` can put on the pallet.

    Sizes are (length, width) or text such as `1200x800`, in any one unit. With a third number in
    both, the height, boxes are stacked in layers and may stand on any face. They may reach
    `overhang` beyond each edge, and weigh `max_weight` in all. With no limit on `seconds` or
    `iterations`, `auto` ends on proof or after 10 s. Other keywords go to the strategy.
    """
    instance = Instance.checked(pallet, box, overhang, box_weight, max_weight)
    strategy = STRATEGIES[solver]
    seed = secrets.randbits(64) if seed is None else _SEED.validate(seed, "solve")
    trial = Trial(strategy.validate(parameters), Stop.checked(seconds, iterations), seed)
    result = load(instance, strategy, with_boxes(instance, trial))
    return Layout(count_boxes(result.tiers), result.upper_bound, instance, result.tiers)


def load(instance: Instance, strategy: Strategy, trial: Trial, cancel: Event | None = None) -> Load:
    """Runs a strategy on each face. What one face leaves of its share goes to the next."""
    if instance.has_heights and trial.parameters.get("boxes") is not None:
        raise InputError(f"{strategy.name}: boxes counts one layer, so it cannot go with heights")
    stop = trial.stop if trial.stop.bounded or strategy.ends else Stop(DEFAULT_SECONDS)
    target = max(0, int(Fraction(str(stop.target)) * instance.scale**2)) if stop.target else 0
    clock = StopMonitor(stop.seconds)
    layers: dict[int, Sequence[Box]] = {}
    bounds: dict[int, int] = {}
    dropped: list[Box] = []
    overlap, iterations, found = 0, 0, 0.0
    for height, floor in instance.floors.items():
        faces_left, began = len(instance.floors) - len(layers), clock.seconds
        share = None if stop.iterations is None else (stop.iterations - iterations) // faces_left
        monitor = StopMonitor(clock.seconds_left / faces_left, share, cancel)
        effort = Effort(monitor, trial.seed % 2**64, target)
        packing = strategy.function(floor, effort, **trial.parameters)
        monitor.raise_if_interrupted()
        layers[height], bounds[height] = packing.boxes, packing.upper_bound
        dropped += packing.dropped
        overlap += packing.overlap
        iterations += monitor.iterations
        found = began + packing.found

    tiers, bound = stacked(instance, layers), most_boxes(instance, bounds)
    if instance.overhang:
        tiers = [tier._replace(boxes=_from_corner(instance, tier.boxes)) for tier in tiers]
        dropped = _from_corner(instance, dropped)
    return Load(tiers, bound, dropped, overlap, iterations, clock.seconds, found)


@lru_cache(maxsize=1024)
def proved_optimum(instance: Instance) -> int | None:
    """The most boxes, if `auto` soon proves it."""
    result = load(instance, STRATEGIES["auto"], _PROOF)
    return result.upper_bound if count_boxes(result.tiers) == result.upper_bound else None


def with_boxes(instance: Instance, trial: Trial) -> Trial:
    """Turns `boxes=optimum` into a number: the paper tells its search how many boxes fit."""
    if trial.parameters.get("boxes") != "optimum":
        return trial
    optimum = instance.optimum or proved_optimum(instance)
    if optimum is None:
        raise InputError(f"{instance.name} has no proved optimum; give boxes as a number")
    return replace(trial, parameters={**trial.parameters, "boxes": optimum})


def _from_corner(instance: Instance, boxes: Sequence[Box]) -> list[Box]:
    margin = int(instance.overhang * instance.scale)
    return [Box(x - margin, y - margin, dx, dy) for x, y, dx, dy in boxes]
