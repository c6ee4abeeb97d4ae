"""The worked examples of Resendo and Rangel (2006), which count from 1."""

import math
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from qapbench.qap.algebra import (
    Feasibility,
    Relaxation,
    edge_ends,
    edge_index,
    edge_permutation,
    head_matrix,
    inversions,
    vertex_permutation,
)
from tests.reference import cost, random_instance

FLOW, DISTANCE = squareform([2, 9, 1, 2, 4, 5]), squareform([3, 4, 10, 5, 1, 12])
EXAMPLE = Relaxation(FLOW, DISTANCE, flows_rise=True)


def ours(*printed):
    return np.array(printed) - 1


def printed(values):
    return (values + 1).tolist()


def cost_of(vertices, relaxation=EXAMPLE):
    return relaxation.cost(relaxation.to_sorted(edge_permutation(vertices)))


@pytest.mark.parametrize("n", [2, 4, 9])
def test_edges_are_numbered_in_row_order(n):
    for index, (i, j) in enumerate(combinations(range(n), 2)):
        assert edge_index(i, j, n) == edge_index(j, i, n) == index
        assert edge_ends(index, n) == (i, j)


def test_example_1_sorts_the_edges():
    assert EXAMPLE.flows.tolist() == [1, 2, 2, 4, 5, 9]
    assert EXAMPLE.distances.tolist() == [12, 10, 5, 4, 3, 1]
    assert printed(EXAMPLE.flow_ranks) == [2, 6, 1, 3, 4, 5]
    assert printed(EXAMPLE.distance_ranks) == [5, 4, 2, 3, 6, 1]
    assert printed(EXAMPLE.to_edges(range(6))) == [3, 5, 6, 4, 2, 1]


def test_figure_2_costs_116_or_144_and_not_the_printed_130():
    assert (cost_of(ours(3, 1, 2, 4)), cost_of(ours(2, 3, 1, 4))) == (116, 144)


def test_example_2_is_pseudo_feasible():
    edges = EXAMPLE.to_edges(ours(6, 5, 1, 4, 2, 3))
    assert printed(edges) == [1, 4, 5, 6, 2, 3]
    assert printed(EXAMPLE.to_sorted(edges)) == [6, 5, 1, 4, 2, 3]
    feasibility, vertices = vertex_permutation(edges)
    assert (feasibility, printed(vertices)) == (Feasibility.PSEUDO_FEASIBLE, [2, 1, 3, 4])


def test_tables_3_and_4_are_the_head_matrices():
    assert printed(head_matrix(4)) == [[1, 2, 3], [1, 4, 5], [2, 4, 6], [3, 5, 6]]
    assert printed(EXAMPLE.ranked_heads()) == [[5, 4, 2], [5, 3, 6], [4, 3, 1], [2, 6, 1]]


def test_example_4_sorts_the_first_row():
    assert printed(EXAMPLE.starts()[0]) == [1, 4, 3, 2]
    assert (cost_of(range(4)), cost_of(EXAMPLE.starts()[0])) == (126, 112)


def test_of_720_edge_permutations_144_are_pseudo_feasible_and_24_of_those_feasible():
    counts = Counter(vertex_permutation(edges)[0] for edges in permutations(range(6)))
    assert [counts[kind] for kind in Feasibility] == [24, 144 - 24, 720 - 144]


@pytest.mark.parametrize("n", [3, 5])
def test_a_vertex_permutation_comes_back_from_its_edges(n):
    for vertices in permutations(range(n)):
        feasibility, found = vertex_permutation(edge_permutation(vertices))
        assert (feasibility, tuple(found)) == (Feasibility.FEASIBLE, vertices)


@pytest.mark.parametrize("flows_rise", [False, True])
def test_the_bounds_are_the_extremes_of_the_linear_assignment(flows_rise):
    costs = [squareform(FLOW) @ edges for edges in permutations(squareform(DISTANCE))]
    assert Relaxation(FLOW, DISTANCE, flows_rise=flows_rise).bounds() == (min(costs), max(costs))


def test_a_sorted_permutation_costs_half_as_much_as_its_vertices():
    instance, p = random_instance(0, 12), np.random.default_rng(0).permutation(12)
    assert 2 * cost_of(p, Relaxation(instance.flow, instance.distance)) == cost(instance, p)


def test_inversions():
    assert inversions(ours(4, 1, 2, 3, 6, 5)) == 4
    for size in range(70):
        p = np.random.default_rng(size).permutation(size)
        assert inversions(p) == sum(a > b for a, b in combinations(p.tolist(), 2))
    assert inversions(np.arange(200_000)[::-1]) == math.comb(200_000, 2)
