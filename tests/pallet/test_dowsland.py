import time
from pathlib import Path

import pytest
import yaml

from benchmarks.plain_overlap import plain_run
from qapbench.core.errors import InputError
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.pallet import solve
from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.check import check_load, total_overlap
from qapbench.pallet.instance import Instance
from qapbench.pallet.loading import STRATEGIES, pack
from tests.pallet.plain import assert_valid

DOWSLAND = STRATEGIES["dowsland"]
E24 = Instance.checked("29x16", "7x3")


def run(instance, seed=0, stop=None, **parameters):
    return pack(instance, DOWSLAND, Trial(DOWSLAND.validate(parameters), stop or Stop(), seed))


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"repair": False, "initial": "random", "p": 100},
        {"t": [2, 9], "p": 10, "choices": 4},
        {"aspiration": True, "t": 7},
        {"improves_on": "incumbent"},
    ],
)
@pytest.mark.parametrize(
    ("pallet", "box", "boxes"),
    [
        ("29x16", "7x3", 22),
        ("40x31", "7x5", 35),
        ("1200x800", "317x243", 12),  # needs 32-bit lanes
        ("9x3", "4x3", 3),  # fits one way only
        ("5x5", "2x2", 5),
        ("4x3", "4x3", 2),  # has one position
    ],
)
def test_it_makes_the_moves_of_the_plain_search(path, pallet, box, boxes, parameters):
    instance, settings = Instance.checked(pallet, box), {"boxes": boxes, "moves": 400, **parameters}
    for seed in range(2):
        result = run(instance, seed, **settings)
        assert (result.overlap, result.iterations) == plain_run(
            instance.floors[1], seed, **settings
        )


def test_overlap_is_exact_in_the_widest_lanes(path):
    instance = Instance.checked("29x16", "7.000001x2.999999")
    result = run(instance, boxes=25)
    check_load(instance, result.tiers)
    assert total_overlap([*result.tiers[0].boxes, *result.dropped]) == result.overlap > 2**31


@pytest.mark.parametrize(("pallet", "box", "optimum"), CATALOGUE.values())
@pytest.mark.parametrize("positions", ["normal", "raster"])
def test_restarts_solve_the_paper_s_instances(pallet, box, optimum, positions):
    layout = solve(
        pallet, box, "dowsland", boxes=optimum, restarts=5000, positions=positions, seed=1
    )
    assert layout.count == optimum
    assert_valid(layout, pallet.split("x"), box.split("x"))


def test_without_boxes_it_drops_from_the_bound():
    layout = solve((39, 20), (7, 5), "dowsland", restarts=20, seed=1)
    assert (layout.count, layout.upper_bound, layout.optimal) == (21, 22, False)


def test_a_failed_run_drops_boxes():
    layout = solve((29, 16), (7, 3), "dowsland", boxes=30, seed=1)
    assert 10 < layout.count <= 22
    assert_valid(layout, (29, 16), (7, 3))


def test_stop_rules():
    endless = {"boxes": 23, "restarts": 10**9}
    assert run(E24, boxes=23, restarts=3).iterations == 3000
    assert run(E24, stop=Stop(iterations=2500), **endless).iterations == 2500
    assert run(E24, stop=Stop(target=40), **endless).overlap in range(1, 41)
    assert run(E24, stop=Stop(seconds=0.02), **endless).seconds >= 0.02


def test_the_time_limit_holds_with_thousands_of_boxes():
    instance, began = Instance.checked("1700x1650", "19x16"), time.thread_time()
    result = run(instance, stop=Stop(seconds=0))
    assert time.thread_time() - began < 2
    assert len(result.tiers[0].boxes) + len(result.dropped) == result.upper_bound > 9000
    check_load(instance, result.tiers)


@pytest.mark.parametrize("bad", [{"t": [5, 3]}, {"t": "3"}, {"t": 0}, {"p": 0}, {"boxes": 10**5}])
def test_bad_parameters_are_named(bad):
    with pytest.raises(InputError, match=f"dowsland: {next(iter(bad))} must be"):
        solve((29, 16), (7, 3), "dowsland", **bad)


def test_what_it_cannot_do_is_refused():
    with pytest.raises(InputError, match="positions along a side"):
        solve((9000, 9000), (101, 97), "dowsland")
    with pytest.raises(InputError, match="overflow"):
        solve((3, 2), (0.70000000000001, 0.3), "dowsland")
    with pytest.raises(InputError, match="heights"):
        solve((9, 9, 9), (3, 2, 1), "dowsland", boxes=3)


def test_the_config_states_the_defaults():
    config = yaml.safe_load(
        Path(__file__).parents[2].joinpath("conf/solver/dowsland.yaml").read_text()
    )
    assert config == {"name": "dowsland", **DOWSLAND.validate({})}
