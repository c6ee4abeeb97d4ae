from collections.abc import Callable, Sequence
from threading import Event
from typing import Self

from numpy.typing import ArrayLike

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.swap.table import Model
from qapbench.core.stop import Stop
from qapbench.qap.data.instance import Instance, Permutation

class Search(StopMonitor):
    instance: Instance
    model: Model
    stop: Stop
    seed: int
    n: int
    best_cost: int
    worker_cpu_seconds: float
    answer_deadline: float
    lower_bound: int | float | None
    seconds_by_method: dict[str, float] | None
    found_by: str | None
    def __init__(
        self,
        instance: Instance,
        model: Model,
        stop: Stop,
        seed: int,
        monitor: StopMonitor,
        start: ArrayLike | None = None,
        target: int | None = None,
        reached: Callable[[Permutation], bool] | None = None,
    ) -> None: ...
    @property
    def permutation(self) -> Permutation | None: ...
    @property
    def start(self) -> Permutation | None: ...
    @property
    def trace(self) -> list[tuple[int, float, int]]: ...
    def spend_work(self, work: int) -> bool: ...
    def next_seed(self) -> int: ...
    def next_start(self) -> Permutation: ...
    def submit(self, permutation: ArrayLike) -> int: ...
    def fork(
        self,
        seconds: float | None = None,
        iterations: int | None = None,
        start: ArrayLike | None = None,
        cancel: Event | None = None,
        rounded: tuple[Model, int] | None = None,
    ) -> Self: ...
    def join(self, children: Sequence[Search], cpu_seconds: float = 0) -> None: ...
    def on_target(self) -> bool: ...
