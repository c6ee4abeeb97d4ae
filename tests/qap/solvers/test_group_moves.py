import numpy as np

from qapbench import Instance, generate, solve


def test_it_comes_far_nearer_to_a_planted_hierarchy_than_tabu_search():
    """With a matrix against its own negative, Cauchy and Schwarz give the optimum."""
    matrix, order = generate("clustered", 125).distance, np.random.default_rng(0).permutation(125)
    instance, optimum = Instance(-matrix, matrix[np.ix_(order, order)]), -(matrix**2).sum()
    costs = [
        solve(instance, name, seed=0, iterations=50_000).cost for name in ("group_moves", "tabu")
    ]
    assert 0 <= costs[0] - optimum < (costs[1] - optimum) / 3
