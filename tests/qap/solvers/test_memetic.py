import numpy as np

from qapbench import load, solve
from qapbench.qap.solvers.memetic import mutated, uniform_crossover


def test_a_child_keeps_what_its_parents_share_and_draws_on_both():
    rng = np.random.default_rng(0)
    first = rng.permutation(200)
    second = mutated(first.tolist(), 120, rng)
    child = uniform_crossover(first.tolist(), second.tolist(), rng)
    differ = first != second
    assert differ.sum() == 120
    assert sorted(child) == list(range(200))
    assert (child == first)[~differ].all()
    assert min((child == parent)[differ].sum() for parent in (first, second)) > 30


def test_it_reaches_a_proved_optimum_with_walks_too_short_to_do_so_alone():
    instance = load("tai30b")
    result = solve(instance, "memetic", seed=1, steps=60, iterations=10**6, target="best_known")
    assert result.cost == instance.best_known
