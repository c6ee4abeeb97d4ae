"""Takes back the overhang that gains no box, by packing smaller floors."""

from collections.abc import Collection, Iterable, Mapping
from threading import Event

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.pallet.bounds import upper_bound
from qapbench.pallet.floor import Floor
from qapbench.pallet.instance import Instance
from qapbench.pallet.packing import Packing, SearchControl
from qapbench.pallet.placing import outline
from qapbench.pallet.solvers.auto import auto
from qapbench.pallet.stacking import most_boxes

_MOST_ITERATIONS = 5_000  # for one floor, so that a hopeless one leaves time for the rest


class Trimming:
    """Shrinks the floors while the load keeps its count. A pattern that still fits is kept."""

    def __init__(
        self,
        instance: Instance,
        packings: Mapping[int, Packing],
        monitor: StopMonitor,
        cancel: Event | None,
    ) -> None:
        self._instance, self._monitor, self._cancel = instance, monitor, cancel
        self._floors, self._packings = instance.floors, dict(packings)
        self._searched: dict[Floor, Packing] = {}
        self._stacked: dict[tuple[int, ...], int] = {}
        self._count = self._boxes_in(len(each.boxes) for each in packings.values())

    def trimmed(self) -> dict[int, Packing]:
        """First the furthest reach is made least, then that along each side, then each layer's."""
        heights = [*self._floors]
        for axes in (0, 1), (0,), (1,):
            self._trim(heights, axes)
        for height in heights if len(heights) > 1 else ():
            for axis in 0, 1:
                self._trim([height], [axis])
        return self._packings

    def _trim(self, heights: Collection[int], axes: Collection[int]) -> None:
        """Finds the least excess over the deck by bisection. It tries none at all first."""
        deck, floors = self._instance.deck[2:], self._floors
        excesses = (floors[height].sides[axis] - deck[axis] for height in heights for axis in axes)
        low, high, excess = 0, max(excesses, default=0), 0
        while low < high:
            limits = {axis: deck[axis] + excess for axis in axes}
            if self._adopt(floors | {h: _within(floors[h], limits) for h in heights}):
                high = excess
            else:
                low = excess + 1
            excess = (low + high) // 2

    def _adopt(self, floors: dict[int, Floor]) -> bool:
        """Takes these floors, if they hold the load."""
        if floors == self._floors:
            return True
        if self._boxes_in(map(upper_bound, floors.values())) < self._count:
            return False
        packings = {height: self._packed(floors[height], p) for height, p in self._packings.items()}
        if self._boxes_in(len(each.boxes) for each in packings.values()) < self._count:
            return False
        self._floors, self._packings = floors, packings
        return True

    def _packed(self, floor: Floor, present: Packing) -> Packing:
        """A layer on this floor, with no more boxes than the present one, and with its bound."""
        if not present.boxes:
            return present
        frame = outline(present.boxes)
        if frame.dx <= floor.length and frame.dy <= floor.width:
            return present
        if floor not in self._searched:
            self._searched[floor] = self._search(floor)
        return present._replace(boxes=self._searched[floor].boxes[: len(present.boxes)])

    def _search(self, floor: Floor) -> Packing:
        left = self._monitor.iterations_left
        if left == 0 or not self._monitor.running():
            return Packing(floor.grid(), upper_bound(floor))
        most = min(left or _MOST_ITERATIONS, _MOST_ITERATIONS)
        own = StopMonitor(self._monitor.seconds_left, most, self._cancel)
        packing: Packing = auto.function(floor, SearchControl(own))
        own.raise_if_interrupted()
        self._monitor.count(self._monitor.iterations + own.iterations)
        return packing

    def _boxes_in(self, counts: Iterable[int]) -> int:
        """In the best stack, given those in a layer on each floor."""
        if (key := tuple(counts)) not in self._stacked:
            by_height = dict(zip(self._floors, key, strict=True))
            self._stacked[key] = most_boxes(self._instance, by_height)
        return self._stacked[key]


def _within(floor: Floor, limits: Mapping[int, int]) -> Floor:
    """Its sides are cut to what boxes can use, so that most limits lead to a floor already met."""
    length, width = (
        floor.efficient(min(side, limits.get(axis, side))) for axis, side in enumerate(floor.sides)
    )
    return Floor(length, width, floor.long, floor.short)
