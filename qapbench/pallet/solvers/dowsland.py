"""Dowsland's tabu thresholding (1996), as refined by Yamassaki and Pureza (2003)."""

from collections.abc import Sequence
from functools import lru_cache, partial
from math import gcd
from typing import Annotated, Any, Literal

from qapbench._kernels.pallet.tabu_thresholding import TabuThresholding
from qapbench.core.errors import InputError
from qapbench.core.parameters import Parsed, Range, number
from qapbench.core.strategy import strategy
from qapbench.pallet.bounds import upper_bound
from qapbench.pallet.equivalence import lowest_terms
from qapbench.pallet.floor import Box, Floor
from qapbench.pallet.instance import MOST_IN_A_LAYER
from qapbench.pallet.packing import Packing, SearchControl

MOST_POSITIONS = 2_000  # along one side
_LARGEST_OVERLAP = 2**62
_MIXED = number(int, Range(1, 10**6))
_BOXES = number(int, Range(1, MOST_IN_A_LAYER))
_as_box = partial(tuple.__new__, Box)  # `Box(...)` for each box would outlast a short search


def _mix_length(value: Any) -> int | list[int]:
    if isinstance(value, str) or not isinstance(value, Sequence):
        return int(_MIXED.parse(value))
    low, high = map(_MIXED.parse, value)
    if low > high:
        raise ValueError
    return [low, high] if low < high else int(low)


_T = Parsed(_mix_length, f"{_MIXED.valid}, or a range such as [3, 7]")
_COUNT = Parsed(lambda v: v if v == "optimum" else _BOXES.parse(v), f"{_BOXES.valid}, or optimum")


@strategy(revision=1, ends=True)
def dowsland(
    floor: Floor,
    control: SearchControl,
    *,
    boxes: Annotated[int | None, _COUNT] = None,
    t: Annotated[int | list[int], _T] = 3,
    p: Annotated[float, Range(1, 100)] = 50,
    repair: bool = True,
    restarts: Annotated[int, Range(1)] = 1,
    moves: Annotated[int, Range(0)] = 1000,
    initial: Literal["postprocessed", "random"] = "postprocessed",
    positions: Literal["normal", "raster"] = "normal",
    choices: Annotated[int, Range(1, 1000)] = 1,
    aspiration: bool = False,
    improves_on: Literal["current", "incumbent"] = "current",
) -> Packing:
    """Tabu thresholding: moves a fixed number of boxes about until none overlap.

    Improving moves alternate with `t` forced ones, each the best of `p` percent of the positions.
    Without `boxes`, it starts at the upper bound and drops one after each `restarts` failed runs.
    An iteration is one move.
    """
    bound = upper_bound(floor)
    if bound == 0:
        return Packing([], 0)
    small, unit, orientations = _prepared(floor, positions)
    most = boxes or bound
    largest = max(most * small.long * small.short, *small.sides)
    if most * largest > _LARGEST_OVERLAP:
        raise InputError("dowsland: overlaps could overflow 64 bits; round the sizes, or use auto")
    fewest_mixed, most_mixed = (t, t) if isinstance(t, int) else t
    rules = {
        "moves": moves,
        "fewest_mixed": fewest_mixed,
        "most_mixed": most_mixed,
        "sampled": p / 100,
        "choices": choices,
        "repair": repair,
        "aspiration": aspiration,
        "postprocess_start": initial == "postprocessed",
        "beat_incumbent": improves_on == "incumbent",
    }
    search = TabuThresholding(orientations, largest, rules, control.seed, control.monitor)

    def attempt(count: int, target: int) -> Packing:
        overlap, kept, dropped = search.place(count, restarts, target, unit)
        apart, rest = [*map(_as_box, kept)], [*map(_as_box, dropped)]
        return Packing(apart, bound, control.monitor.seconds, rest, overlap * unit**2)

    if boxes:
        return attempt(boxes, min(control.target // unit**2, _LARGEST_OVERLAP))
    best = attempt(bound, 0)
    for count in range(bound - 1, 0, -1):
        if len(best.boxes) >= count or search.stopped:
            break
        control.on_best(best)
        best = max(best, attempt(count, 0), key=lambda packing: len(packing.boxes))
    return best


@lru_cache(maxsize=256)
def _prepared(floor: Floor, positions: str) -> tuple[Floor, int, list[dict[str, Any]]]:
    """The floor in its lowest terms, their unit, and its corners."""
    small = lowest_terms(floor)
    return small, gcd(floor.long, floor.short), corners(small, positions)


def corners(floor: Floor, positions: str) -> list[dict[str, Any]]:
    """For each way in which the box fits, its extent and the coordinates open to its corner."""
    if max(map(floor.normal_count, floor.sides)) > MOST_POSITIONS:
        limit = f"more than {MOST_POSITIONS:,} positions along a side"
        raise InputError(f"dowsland: this pallet has {limit}; use auto")
    xs, ys = map(floor.normal if positions == "normal" else floor.raster, floor.sides)
    return [
        {
            "dx": dx,
            "dy": dy,
            "xs": xs[xs + dx <= floor.length].tolist(),
            "ys": ys[ys + dy <= floor.width].tolist(),
        }
        for dx, dy in dict.fromkeys(floor.orientations)
        if dx <= floor.length and dy <= floor.width
    ]
