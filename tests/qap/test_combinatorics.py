from itertools import permutations
from math import factorial

import pytest

from qapbench.qap.combinatorics import (
    from_factoradic,
    iris_permutation,
    plain_changes,
    plain_rank,
    plain_unrank,
    regular_iris_permutation,
    to_factoradic,
)
from tests.reference import swapped


def test_the_dissertations_examples():
    assert to_factoradic(factorial(5) - 1, 5) == [0, 1, 2, 3, 4]
    assert iris_permutation(from_factoradic([0, 1, 0, 3]), 4) == [2, 1, 0, 3]
    figure_2_5 = ["012", "021", "201", "210", "120", "102"]
    assert ["".join(map(str, plain_unrank(rank, 3))) for rank in range(6)] == figure_2_5
    assert plain_unrank(60, 5) == [3, 2, 1, 0, 4]
    assert plain_rank([4, 3, 2, 1, 0]) == 64


@pytest.mark.parametrize("n", range(1, 7))
def test_steps_ranks_and_unranks_agree(n):
    walk = [list(range(n))]
    for position in plain_changes(n):
        walk.append(swapped(walk[-1], position, position + 1))
    assert sorted(map(tuple, walk)) == list(permutations(range(n)))
    assert walk == [plain_unrank(rank, n) for rank in range(factorial(n))]
    assert list(map(plain_rank, walk)) == list(range(factorial(n)))


@pytest.mark.parametrize("n", range(2, 7))
def test_both_maps_visit_every_permutation_and_part_at_five(n):
    iris, regular = (
        [tuple(mapping(index, n)) for index in range(factorial(n))]
        for mapping in (iris_permutation, regular_iris_permutation)
    )
    assert sorted(iris) == sorted(regular) == list(permutations(range(n)))
    assert (iris == regular) == (n <= 4)


def test_numbers_of_any_length():
    half = factorial(100) // 2
    assert from_factoradic(to_factoradic(half + 12345, 100)) == half + 12345
    assert plain_rank(regular_iris_permutation(1, 100)) == half
    assert iris_permutation(1, 100) == list(range(99, -1, -1))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (to_factoradic, (6, 3)),
        (from_factoradic, ([0, 2],)),
        (plain_unrank, (-1, 3)),
        (plain_rank, ([0, 0],)),
    ],
)
def test_what_is_out_of_range_is_refused(function, arguments):
    with pytest.raises(ValueError, match=r"must|not a permutation"):
        function(*arguments)
