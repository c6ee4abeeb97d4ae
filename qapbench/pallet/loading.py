"""From a pallet and a box to a layout: pack a floor for each face, then stack the layers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from threading import Event
from typing import Any, NamedTuple

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome, Trial, seed_or_fresh
from qapbench.core.stop import Stop
from qapbench.core.strategy import BuiltIns, Strategy
from qapbench.pallet.arranging import arranged
from qapbench.pallet.bounds import upper_bound
from qapbench.pallet.floor import Box
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Layout, Tier, count_boxes, support_of, write_tiers
from qapbench.pallet.overhang import Trimming
from qapbench.pallet.packing import Packing, SearchControl
from qapbench.pallet.placing import offsets, shifted
from qapbench.pallet.stacking import most_boxes, stacked

STRATEGIES = BuiltIns(package="qapbench.pallet.solvers")
DEFAULT_SECONDS = 10.0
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
    upright: bool = False,
    centre: bool = False,
    interlock: bool = False,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    **parameters: Any,
) -> Layout:
    """Put as many identical boxes on a pallet as the strategy can.

    Use any one unit for all the lengths, and any one for the weights. If both the pallet and the
    box have a height, boxes are stacked in layers and may stand on any face.

    Parameters
    ----------
    pallet : sequence of float, or str
        The pallet's `(length, width)`, or text such as `"1200x800"`. A third number is the
        greatest height of the load.
    box : sequence of float, or str
        The box's size, in the same forms. A third number is its height.
    solver : {"auto", "dowsland"}, default "auto"
        The :doc:`strategy </pallets>`. Use `"auto"` to load a pallet. `"dowsland"` is the tabu
        thresholding of Dowsland, as refined by Yamassaki and Pureza.
    overhang : float, default 0
        How far boxes may reach beyond each of the four edges. They do so only where more then fit,
        no further than is needed, and evenly.
    box_weight : float, optional
        The weight of one box.
    max_weight : float, optional
        The most that the boxes may weigh in all. It needs `box_weight`.
    upright : bool, default False
        Whether the boxes must keep their height upwards. Otherwise they are tipped only where
        more then fit.
    centre : bool, default False
        Whether to centre the layers on the deck. Otherwise they start at its corner.
    interlock : bool, default False
        Whether to mirror every second layer, where that makes boxes bridge those beneath them. It
        never takes the least support below 75%, and rebuilds a load that is below that already, if
        as many boxes can stand better.
    seconds : float, optional
        The limit on elapsed time. With no limit on `seconds` or `iterations`, `"auto"` ends once
        it has proved its layout optimal or has nothing left to try, or else after 10 s.
    iterations : int, optional
        The limit on iterations, in the strategy's own unit.
    seed : int, optional
        The seed of the random numbers, of which `"auto"` uses none. By default a seed is drawn
        afresh.
    **parameters
        The strategy's own parameters.

    Returns
    -------
    Layout
        The boxes' positions, their count and an upper bound. If no box fits, the count is 0.

    Raises
    ------
    ValueError
        If a size, a weight or a parameter is invalid or beyond the limits, or if the strategy is
        unknown.

    Examples
    --------
    >>> import qapbench.pallet
    >>> layout = qapbench.pallet.solve((120, 100), (26, 15), iterations=10_000)
    >>> layout.count, layout.optimal
    (29, True)

    A load in layers, where the weight allows fewer boxes than the space:

    >>> load = qapbench.pallet.solve(
    ...     "120x80x150", "40x30x20", box_weight=12.5, max_weight=500, iterations=10_000
    ... )
    >>> load.count
    40
    """
    instance = Instance.checked(
        pallet, box, overhang, box_weight, max_weight, upright, centre, interlock
    )
    strategy = STRATEGIES[solver]
    seed = seed_or_fresh(seed, "solve")
    trial = Trial(strategy.validate(parameters), Stop.checked(seconds, iterations), seed)
    result = pack(instance, strategy, with_boxes(instance, trial))
    return Layout(count_boxes(result.tiers), result.upper_bound, instance, result.tiers)


def pack(
    instance: Instance,
    strategy: Strategy,
    trial: Trial,
    cancel: Event | None = None,
    incumbent: Incumbent | None = None,
) -> Load:
    """Packs a layer for each face on which a box can stand, and stacks the layers.

    The faces share the time and the iterations equally. What one does not use goes to the rest.
    """
    if instance.has_heights and trial.parameters.get("boxes") is not None:
        raise InputError(f"{strategy.name}: boxes counts one layer, so it cannot go with heights")
    stop = trial.stop if trial.stop.bounded or strategy.ends else Stop(DEFAULT_SECONDS)
    target = max(0, int(Fraction(str(stop.target)) * instance.scale**2)) if stop.target else 0
    clock = StopMonitor(stop.seconds)
    packings: dict[int, Packing] = {}
    iterations, found = 0, 0.0
    best = incumbent or Incumbent()

    def offer(height: int, packing: Packing) -> None:
        best.offer(partial(_interim_outcome, instance, packings | {height: packing}))

    best.offer(partial(_interim_outcome, instance, {}))
    for height, floor in instance.floors.items():
        faces_left, began = len(instance.floors) - len(packings), clock.seconds
        share = None if stop.iterations is None else (stop.iterations - iterations) // faces_left
        monitor = StopMonitor(clock.seconds_left / faces_left, share, cancel)
        control = SearchControl(monitor, trial.seed % 2**64, target, partial(offer, height))
        packings[height] = packing = strategy.function(floor, control, **trial.parameters)
        control.on_best(packing)
        monitor.raise_if_interrupted()
        iterations += monitor.iterations
        found = began + packing.found
    if instance.overhang and not _dropped(instance, packings):
        left = None if stop.iterations is None else max(0, stop.iterations - iterations)
        monitor = StopMonitor(clock.seconds_left, left, cancel)
        packings = Trimming(instance, packings, monitor, cancel).trimmed()
        iterations += monitor.iterations
    result = _stacked_load(instance, packings)
    return result._replace(iterations=iterations, seconds=clock.seconds, found=found)


def _stacked_load(instance: Instance, packings: Mapping[int, Packing]) -> Load:
    """Stacks these layers, given by their heights. The iterations and times are left at 0."""
    layers = {height: each.boxes for height, each in packings.items()}
    bound = most_boxes(instance, {height: each.upper_bound for height, each in packings.items()})
    dropped, overlap = _dropped(instance, packings), 0
    if dropped:
        ((height, packing),) = packings.items()
        move = offsets(instance, stacked(instance, layers)).get(height, (0, 0))
        dropped, overlap = shifted(dropped, *move), packing.overlap
    return Load(arranged(instance, layers), bound, dropped, overlap, 0, 0, 0)


def _dropped(instance: Instance, packings: Mapping[int, Packing]) -> Sequence[Box]:
    """The boxes that a search left overlapping. They have no place among rearranged layers."""
    if instance.has_heights and instance.needs_arranging:
        return []
    return [box for each in packings.values() for box in each.dropped]


def _interim_outcome(instance: Instance, packings: Mapping[int, Packing]) -> Outcome:
    """The best load so far. Each layer is a plain grid until its search has done better."""
    layers = {}
    for height, floor in instance.floors.items():
        grid = floor.grid()
        found = packings.get(height) or Packing(grid, upper_bound(floor))
        layers[height] = Packing(max(found.boxes, grid, key=len), found.upper_bound)
    return outcome_of(instance, _stacked_load(instance, layers))


@lru_cache(maxsize=1024)
def proved_optimum(instance: Instance) -> int | None:
    """The optimal count, or None if `auto` does not prove one within a short iteration limit."""
    result = pack(instance, STRATEGIES["auto"], _PROOF)
    return result.upper_bound if count_boxes(result.tiers) == result.upper_bound else None


def with_boxes(instance: Instance, trial: Trial) -> Trial:
    """Replaces the parameter `boxes=optimum` by the instance's optimal count.

    Yamassaki and Pureza's experiments tell the search how many boxes fit.
    """
    if trial.parameters.get("boxes") != "optimum":
        return trial
    optimum = instance.optimum or proved_optimum(instance)
    if optimum is None:
        raise InputError(f"{instance.name} has no proved optimum; give boxes as a number")
    return replace(trial, parameters={**trial.parameters, "boxes": optimum})


def outcome_of(instance: Instance, result: Load, asked: int | None = None) -> Outcome:
    count, cost = count_boxes(result.tiers), area(result.overlap, instance)
    columns = {
        "count": count,
        "solved": count == (result.upper_bound if asked is None else asked),
        "upper_bound": result.upper_bound,
        "optimal": count == result.upper_bound,
    }
    details: dict[str, Any] = {"spec": instance.spec}
    if instance.needs_arranging:
        details["least_support"] = support_of(result.tiers, instance)
    if result.dropped:
        details["dropped"] = write_tiers([Tier(1, 1, result.dropped)], instance)
    return Outcome(
        cost,
        result.iterations,
        result.seconds,
        write_tiers(result.tiers, instance),
        [(result.iterations, result.found, cost)],
        columns if asked is None else columns | {"boxes": asked},
        details,
    )


def area(scaled: int, instance: Instance) -> int | float:
    """Converts a scaled area to the user's units."""
    return scaled if instance.scale == 1 else scaled / instance.scale**2
