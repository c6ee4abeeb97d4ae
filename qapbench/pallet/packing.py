"""What a strategy may spend on a floor, and what it hands back."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.pallet.floor import Box


class SearchControl(NamedTuple):
    monitor: StopMonitor
    seed: int = 0
    target: int = 0
    """The overlap at which to stop, in the floor's units."""
    on_best: Callable[["Packing"], None] = lambda packing: None
    """A strategy that works in stages calls this with the best packing so far."""


class Packing(NamedTuple):
    boxes: Sequence[Box]
    """No two of them overlap."""
    upper_bound: int
    found: float = 0.0
    """When the layout was found, in seconds on the monitor."""
    dropped: Sequence[Box] = ()
    """Boxes that the strategy was asked to place, but that still overlapped others."""
    overlap: int = 0
    """The total area that pairs of boxes shared, before any box was dropped."""
