import random
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from qapbench.core.errors import InputError
from qapbench.pallet import solve
from qapbench.pallet.stacking import best_stack
from tests.pallet.plain import assert_valid


@pytest.mark.parametrize(
    ("pallet", "box"),
    [
        ("1200x1000", "260X150"),
        ("120 x 100", "26 × 15"),
        ("1,2x1", "0,26x0,15"),
        ((1.2, 1.0), (0.15, 0.26)),
        (np.float32([1.2, 1]), np.float32([0.26, 0.15])),
        ([Decimal("1.2"), 1], (Fraction(13, 50), "0.15")),
        (np.array([120, 100]) / 2.54, np.array([26, 15]) / 2.540001),
    ],
)
def test_sizes_in_any_form(pallet, box):
    assert solve(pallet, box).count == 29


def test_decimals_are_exact():
    assert solve((0.3, 0.7), (0.1, 0.1)).count == 21
    assert solve((1.2, 0.9), (3 * 0.1, 3 * 0.1)).count == 12
    assert solve((1.2, 0.9), (0.3000001, 0.3)).count == 9
    assert_valid(solve((5.7, 4.4), (1.2, 0.5)), (5.7, 4.4), (1.2, 0.5))


@pytest.mark.parametrize("solver", ["auto", "dowsland"])
@pytest.mark.parametrize(
    ("pallet", "box"), [((9, 9), (10, 1)), ((10**6, 1), (2, 2)), ((9, 9, 1), (2, 2, 2))]
)
def test_a_box_that_does_not_fit_gives_none(pallet, box, solver):
    layout = solve(pallet, box, solver)
    assert (layout.count, layout.boxes, layout.optimal) == (0, [], True)


@pytest.mark.parametrize(
    ("pallet", "box", "options", "cause"),
    [
        ((0, 5), (1, 1), {}, "pallet length must be positive"),
        ((5, 5), (1, -1), {}, "box width must be positive"),
        ((5, float("nan")), (1, 1), {}, "must be a number"),
        ((5, float("inf")), (1, 1), {}, "must be a number"),
        ((5, True), (1, 1), {}, "must be a number"),
        ("5xfive", (1, 1), {}, "must be a number"),
        ("1,200x800", (1, 1), {}, "two ways"),
        (5, (1, 1), {}, "needs a length, a width"),
        ((5, 5, 5), (1, 1), {}, "height for both"),
        ((1e300, 5), (1, 1), {}, "between"),
        ((10**5000, 5), (1, 1), {}, "between"),
        ((101, 100), (1, 1), {}, "10,000 boxes a layer"),
        ((1e12, 1e12), (3e-12, 1e-12), {}, "10,000 boxes a layer"),
        ((100, 100, 101), (1, 1, 1), {}, "1,000,000 boxes a load"),
        ((5, 5), (1, 1), {"overhang": -1}, "zero or more"),
        ((5, 5), (1, 1), {"max_weight": 3}, "needs box_weight"),
        ((5, 5), (1, 1), {"solver": "dowslnd"}, "did you mean dowsland"),
        ((107, 66), (14, 5), {"solver": "dowsland", "boxes": "optimum"}, "no proved optimum"),
    ],
)
def test_bad_input_names_its_cause(pallet, box, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(pallet, box, **options)


def test_the_limit_itself_is_allowed():
    assert solve((100.5, 100.5), (1, 1)).count == 10_000


def test_overhang_widens_each_side():
    layout = solve((115, 95), (26, 15), overhang=2.5)
    assert layout.count == 29
    assert_valid(layout, (115, 95), (26, 15), overhang=2.5)


def test_layers_mix_faces():
    # Layers of 4, 6 and 8 boxes are 2, 3 and 4 high: only a mixture fills a height of 5.
    layout = solve((8, 6, 5), (4, 3, 2))
    assert (layout.count, layout.optimal) == (10, True)
    assert_valid(layout, (8, 6, 5), (4, 3, 2))


def test_a_weight_limit_leaves_the_top_layer_short():
    layout = solve((8, 6, 50), (4, 3, 2), box_weight=0.1, max_weight=1.3)
    assert (layout.count, layout.optimal) == (13, True)
    assert_valid(layout, (8, 6, 50), (4, 3, 2))
    assert solve((8, 6), (4, 3), box_weight=2, max_weight=7).count == 3


@pytest.mark.parametrize("unit", [1, 10**20])
def test_the_stack_agrees_with_enumeration(unit):
    draw = random.Random(0)
    for _ in range(100):
        counts = {unit * height: draw.randint(0, 9) for height in draw.sample(range(2, 12), 3)}
        room, enough = unit * draw.randint(11, 30), draw.choice([0, 7, 20, 1000])

        def worth(layers, counts=counts, enough=enough):
            boxes = sum(number * counts[height] for height, number in layers.items())
            return min(boxes, enough), -sum(number * height for height, number in layers.items())

        numbers = product(*(range(room // height + 1) for height in counts))
        stacks = [worth(dict(zip(counts, layers, strict=True))) for layers in numbers]
        assert worth(best_stack(counts, room, enough)) == max(s for s in stacks if -s[1] <= room)


@pytest.mark.parametrize("pallet", [b"12", {120: "length", 100: "width"}, {120, 100}])
def test_a_size_must_be_numbers_in_order(pallet):
    with pytest.raises(InputError, match="pallet needs a length"):
        solve(pallet, (26, 15))
