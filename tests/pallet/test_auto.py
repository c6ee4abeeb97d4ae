import random
import time
from threading import Event

import pytest

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.pallet.five_block import Axis, FiveBlockSearch
from qapbench._kernels.pallet.l_approach import LShapeSearch
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Reference, Trial
from qapbench.core.stop import Stop
from qapbench.pallet import solve
from qapbench.pallet.bounds import barnes_bounds, grid_counts
from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.check import check_load
from qapbench.pallet.floor import Floor
from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier, count_boxes
from qapbench.pallet.loading import STRATEGIES, pack
from qapbench.pallet.problem import PALLET
from qapbench.pallet.solvers.auto import _fill
from tests.pallet.optima import HARD
from tests.pallet.plain import assert_valid, most_boxes


def random_floors(count, longest, seed):
    draw = random.Random(seed).randint
    for _ in range(count):
        short = draw(1, longest // 4)
        yield Floor(draw(4, longest), draw(4, longest), draw(short, longest // 3 + 1), short)


@pytest.mark.parametrize(("pallet", "box", "optimum"), [*CATALOGUE.values(), *HARD])
def test_known_optima_are_reached_and_proved(pallet, box, optimum):
    layout = solve(pallet, box)
    assert (layout.count, layout.optimal) == (optimum, True)
    assert_valid(layout, pallet.split("x"), box.split("x"))


def test_small_pallets_agree_with_integer_programming():
    for floor in random_floors(40, 14, seed=1):
        box = (floor.long, floor.short)
        layout = solve(floor.sides, box)
        assert layout.count == most_boxes(*floor.sides, *box) <= layout.upper_bound
        assert_valid(layout, floor.sides, box)


def test_l_shapes_alone_match_the_block_patterns():
    """Started from bare grids, the L recursion has to use its ways of splitting and reflecting."""
    for floor in random_floors(150, 36, seed=2):
        xs, ys = map(floor.raster, floor.sides)
        box, rectangles = (floor.long, floor.short), (xs[:, None], ys, floor.long, floor.short)
        bounds = barnes_bounds(*rectangles)
        blocks = FiveBlockSearch(
            Axis(xs), Axis(ys), box[0] * box[1], grid_counts(*rectangles), bounds, StopMonitor()
        )
        l_shapes = LShapeSearch(blocks, *box)
        l_shapes.search(bounds[-1, -1])
        boxes = _fill(l_shapes.grids(), floor)
        check_load(Instance.checked(floor.sides, box), [Tier(1, 1, boxes)])
        assert len(boxes) == solve(floor.sides, box).count


@pytest.mark.parametrize(
    ("pallet", "box"),
    [
        ((8794, 4691), (114, 49)),
        ((9999.5, 99.7), (10.123456789, 9.87654321)),
        ((4700.3, 2.9), (1.4142135623731, 1)),
        ((2.9, 4700.3), (1.4142135623731, 1)),
        ((9997, 9898), (1997, 5.003)),
        ((107, 66), (14, 5)),
    ],
)
@pytest.mark.parametrize("seconds", [0, 0.1])
def test_the_time_limit_holds_and_leaves_a_layout(pallet, box, seconds):
    began = time.thread_time()
    instance = Instance.checked(pallet, box)
    result = pack(instance, STRATEGIES["auto"], Trial({}, Stop(seconds), 0))
    assert time.thread_time() - began < seconds + 2  # CPU time, which a busy machine spares
    assert count_boxes(result.tiers) >= instance.floors[1].grid_count()
    check_load(instance, result.tiers)


def test_an_iteration_limit_is_kept():
    (instance,) = PALLET.instances("74x46:7x5", {})
    for limit in (0, 50, 5000):
        result = pack(instance, STRATEGIES["auto"], Trial({}, Stop(iterations=limit), 0))
        assert result.iterations == limit
        assert count_boxes(result.tiers) < result.upper_bound == 97
        check_load(instance, result.tiers)


def test_a_cancelled_run_is_interrupted():
    (instance,), cancel = PALLET.instances("8794x4691:114x49", {}), Event()
    cancel.set()
    with pytest.raises(KeyboardInterrupt):
        PALLET.run(
            instance,
            PALLET.strategies.resolve(Reference("auto")),
            Trial({}, Stop(), 0),
            cancel,
            Incumbent(),
        )
