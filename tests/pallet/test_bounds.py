import random
from fractions import Fraction

import pytest

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.pallet.bounds import linear_bound, upper_bound
from qapbench.pallet.equivalence import smallest_equivalent
from qapbench.pallet.floor import Floor
from tests.pallet.plain import most_boxes


def test_normal_and_raster_lengths():
    floor = Floor(16, 16, 5, 3)
    assert floor.normal(16).tolist() == [0, 3, 5, 6, *range(8, 17)]
    assert floor.normal_count(16) == 13
    assert floor.raster(16).tolist() == [0, 3, 5, 6, 8, 10, 11, 13, 16]


def test_barnes_sees_waste_that_the_area_hides():
    assert upper_bound(Floor(6, 6, 4, 1)) == 8


def test_an_equivalent_floor_gives_a_better_bound():
    assert smallest_equivalent(Floor(120, 100, 35, 12)) == Floor(10, 8, 3, 1)
    assert upper_bound(Floor(120, 100, 35, 12)) == 26


def test_the_smallest_equivalent_is_the_first_that_a_search_finds():
    def fitting(floor):
        return [
            {
                (a, b)
                for a in range(25)
                for b in range(25)
                if a * floor.long + b * floor.short <= side
            }
            for side in floor.sides
        ]

    draw = random.Random(0).randint
    for _ in range(40):
        short = draw(10**9, 10**10)
        floor = Floor(
            draw(3 * short, 9 * short),
            draw(3 * short, 9 * short),
            draw(short + 1, 3 * short),
            short,
        )
        small, sets = smallest_equivalent(floor), fitting(floor)
        assert fitting(small) == sets
        ratio = Fraction(floor.long, floor.short)
        for less in range(1, small.short):
            for long in (int(ratio * less), int(ratio * less) + 1):
                sides = [max(a * long + b * less for a, b in side) for side in sets]
                assert fitting(Floor(*sides, long, less)) != sets


@pytest.mark.parametrize("sizes", [(19, 19, 7, 2), (28, 14, 5, 3), (22, 16, 5, 3), (23, 13, 5, 2)])
def test_the_linear_bound_is_that_of_a_linear_solver(sizes):
    assert linear_bound(Floor(*sizes), 1000, 0, StopMonitor()) == most_boxes(*sizes, whole=False)
