"""The compiled search for plants, against trying every plan."""

from dataclasses import replace
from itertools import permutations, product
from math import inf
from threading import Event

import numpy as np
import pytest

from qapbench._kernels.plant.search import Search, is_feasible
from qapbench.plant.model import Model
from qapbench.plant.solvers.auto import auto
from qapbench.plant.solvers.grasp import grasp

RULES = ["sizes", "forbidden", "fixed", "apart", "near", "max_moves"]
COMBINATIONS = [
    [rule for rule, on in zip(RULES, flags, strict=True) if on]
    for flags in product([False, True], repeat=len(RULES))
]


def grid(m, columns):
    row, column = np.divmod(np.arange(m), columns)
    return (abs(row[:, None] - row) + abs(column[:, None] - column)).astype(float)


def plain(n, m, capacity, seed=0):
    return Model(
        np.random.default_rng(seed).integers(0, 10, (n, n)).astype(float),
        grid(m, round(m**0.5)),
        np.zeros((n, m)),
        np.ones(n, np.int64),
        np.full(m, capacity),
        np.ones((n, m), bool),
        [],
        np.zeros(m, np.int32),
    )


def drawn(seed, rules, n, m):
    """By turns, the costs are full of ties and mirror images, of any sign, or not whole."""
    rng = np.random.default_rng(seed)
    model = plain(n, m, -(-n // m), seed)
    if seed % 3 == 0:
        model = replace(model, flow=model.flow // 7, kinds=rng.integers(0, 2, m, np.int32))
    else:
        scale = 1 if seed % 3 == 1 else 0.1
        shapes = {"flow": (n, n), "distance": (m, m), "linear": (n, m)}
        costs = {name: scale * rng.integers(-3, 9, shape) for name, shape in shapes.items()}
        model = replace(model, **{name: cost.astype(float) for name, cost in costs.items()})
    if "sizes" in rules:
        capacities = rng.integers(0, 6 * n // m + 3, m)
        model = replace(model, sizes=rng.integers(0, 5, n), capacities=capacities)
    if "forbidden" in rules:
        model.allowed[:] = rng.random((n, m)) < 0.8
    if "fixed" in rules:
        model.allowed[rng.integers(n)] = np.arange(m) == rng.integers(m)
    for _ in range(2):
        low, high = np.quantile(model.distance, [0.3, 0.8])
        if "apart" in rules:
            model.pairs.append((*rng.integers(0, n, 2).tolist(), low, inf))
        if "near" in rules:
            model.pairs.append((*rng.integers(0, n, 2).tolist(), -inf, high))
    if "max_moves" in rules or rng.random() < 0.5:
        model = replace(model, current=rng.integers(0, m, n, np.int32))
    if "max_moves" in rules:
        model = replace(model, max_moves=int(rng.integers(0, n + 2)))
    return replace(model, alternatives=int(rng.choice([1, 3, 20])))


def moves(model, plan):
    return 0 if model.current is None else int((model.current != plan).sum())


def keeps_rules(model, plan):
    loads = [0] * len(model.capacities)
    for i, k in enumerate(plan):
        loads[k] += model.sizes[i]
        if loads[k] > model.capacities[k] or not model.allowed[i, k]:
            return False
    return (model.max_moves is None or moves(model, plan) <= model.max_moves) and all(
        least <= model.distance[plan[a], plan[b]] <= most
        for i, j, least, most in model.pairs
        for a, b in [(i, j), (j, i)]
    )


def rank(model, plan):
    at = np.array(plan)
    cost = (model.flow * model.distance[at[:, None], at]).sum()
    return round(cost + model.linear[np.arange(len(at)), at].sum(), 6), moves(model, plan)


def image(model, plan):
    """The same for two plans if they are mirror images."""
    at = np.array(plan)
    shapes = model.kinds[at], at[:, None] == at, model.distance[at[:, None], at]
    return rank(model, plan)[0], *(shape.tobytes() for shape in shapes)


def run(model, strategy=auto, seed=1, iterations=20_000, **settings):
    search = Search(model, seed, iterations=iterations, **settings)
    strategy.function(search)
    search.raise_if_interrupted()
    return search


def check_sound(model, search):
    plans = search.plans()
    assert all(keeps_rules(model, plan) for plan in plans)
    assert len({image(model, plan) for plan in plans}) == len(plans)
    ranks = [rank(model, plan) for plan in plans]
    assert ranks == sorted(ranks)
    for most, plan in enumerate(search.by_moves()):
        assert plan is None or keeps_rules(replace(model, max_moves=most), plan)
    if plans:
        assert search.trace()[-1][2] == pytest.approx(ranks[0][0])


def check_exact(model, candidates):
    ranked = sorted((rank(model, plan), plan) for plan in candidates if keeps_rules(model, plan))
    distinct = {}
    for key, plan in ranked:
        if len(distinct) < model.alternatives:
            distinct.setdefault(image(model, plan), key)
    search = run(model)
    check_sound(model, search)
    assert search.exhausted
    assert [rank(model, plan) for plan in search.plans()] == list(distinct.values())
    limits = range(0 if model.max_moves is None else min(model.max_moves, len(model.sizes)) + 1)
    assert [plan and rank(model, plan) for plan in search.by_moves()] == [
        next((key for key, _ in ranked if key[1] <= most), None) for most in limits
    ]
    assert is_feasible(model, 10**7) is bool(ranked)


@pytest.mark.parametrize("rules", COMBINATIONS, ids="+".join)
def test_small_plants_are_solved_as_by_trying_every_plan(rules):
    for at, (n, m) in enumerate([(1, 3), (3, 1), (3, 5), (4, 4), (5, 4), (6, 3), (7, 2)]):
        model = drawn(7 * COMBINATIONS.index(rules) + at, rules, n, m)
        check_exact(model, product(range(m), repeat=n))
        check_sound(model, run(model, grasp, iterations=20))


@pytest.mark.parametrize("seed", range(3))
def test_a_qap_is_solved_for_every_number_of_moves(seed):
    current = np.arange(7, dtype=np.int32)
    model = replace(drawn(seed, [], 7, 7), current=current, max_moves=7, alternatives=10)
    check_exact(model, permutations(range(7)))


@pytest.mark.parametrize(("n", "m"), [(7, 5), (8, 8)])
def test_the_largest_small_plants_are_exhausted(n, m):
    assert all(run(drawn(at, rules, n, m)).exhausted for at, rules in enumerate(COMBINATIONS))


def test_a_small_plant_with_much_room_and_many_moves_is_exhausted():
    current = np.arange(8, dtype=np.int32)
    assert run(replace(plain(8, 8, 6), current=current, max_moves=8, alternatives=100)).exhausted


def test_three_moves_among_forty_departments_are_exhausted():
    model = replace(plain(40, 10, 6), current=np.arange(40, dtype=np.int32) % 10, max_moves=3)
    search = run(model)
    assert search.exhausted
    assert [moves(model, plan) for plan in search.by_moves()] == [0, 1, 2, 3]


@pytest.mark.parametrize(("strategy", "iterations"), [(auto, 3000), (grasp, 10)])
@pytest.mark.parametrize(("n", "m"), [(30, 7), (300, 70)])
@pytest.mark.parametrize("seed", range(3))
def test_larger_runs_are_sound_and_repeat_on_any_path(
    strategy, iterations, n, m, seed, monkeypatch
):
    model = drawn(seed, RULES[:-1], n, m)
    current = np.array(run(model, iterations=100).plans()[0], np.int32)
    model = replace(model, current=current, max_moves=n // 3 if seed else None)
    search = run(model, strategy, iterations=iterations * 30 // n)
    check_sound(model, search)
    assert rank(model, search.plans()[0]) <= rank(model, current)
    monkeypatch.setenv("QAPBENCH_SIMD", "off")
    again = run(model, strategy, iterations=iterations * 30 // n)
    assert (again.plans(), again.by_moves()) == (search.plans(), search.by_moves())


def test_no_neighbour_of_an_alternative_is_missed():
    model = replace(drawn(1, [], 24, 7), alternatives=10)
    plans = run(model).plans()
    images, worst = {image(model, plan) for plan in plans}, rank(model, plans[-1])
    for plan, i, k in product(plans, range(24), range(7)):
        other = [*plan[:i], k, *plan[i + 1 :]]
        if keeps_rules(model, other) and rank(model, other) < worst:
            assert image(model, other) in images


@pytest.mark.parametrize("strategy", [auto, grasp])
def test_a_target_ends_the_search(strategy):
    model = plain(30, 9, 4)
    iteration, _, cost = run(model, strategy, iterations=50).trace()[-1]
    assert run(model, strategy, target=cost).iterations == iteration


def test_a_checkpoint_reports_a_new_best_plan_once_and_feels_cancellation():
    seen, cancel = [], Event()
    search = run(plain(30, 9, 4), iterations=50, cancel=cancel, on_best=seen.append)
    search.checkpoint()
    cancel.set()
    search.check_interruption()
    assert seen[-1:] == search.plans()
    assert seen.count(seen[-1]) == 1
    with pytest.raises(KeyboardInterrupt):
        search.raise_if_interrupted()


def contradictions():
    model = plain(1000, 64, 17)
    harmless = [(i, i + 1, 1.0, 9.0) for i in range(0, 200, 2)]
    yield replace(model, capacities=np.full(64, 15))
    yield replace(model, pairs=[*harmless, (500, 501, 5, inf), (501, 500, 0, 4)])
    yield replace(model, pairs=[*harmless, (500, 501, 0, 2), (501, 502, 0, 2), (500, 502, 5, inf)])
    yield replace(model, sizes=np.r_[np.full(65, 9), np.zeros(935, np.int64)])
    for departments, locations in [(1, 0), (18, 1), (171, 10)]:
        allowed = model.allowed.copy()
        allowed[300 : 300 + departments, locations:] = False
        yield replace(model, allowed=allowed)
    today = replace(model, current=np.arange(1000, dtype=np.int32) % 64, max_moves=9)
    yield replace(today, capacities=np.r_[6, np.full(63, 17)])
    yield replace(today, pairs=[(i, i + 64, 1, inf) for i in range(10)])


def test_cheap_contradictions_are_seen_in_a_large_plant():
    assert {is_feasible(model, 10**8) for model in contradictions()} == {False}


def test_easy_plans_are_found_in_a_large_plant():
    model, rng = plain(1000, 64, 16), np.random.default_rng(0)
    today = replace(model, current=np.arange(1000, dtype=np.int32) % 64, max_moves=10)
    sizes = rng.integers(1, 100, 1000)
    for easy in [
        replace(model, allowed=rng.random((1000, 64)) < 0.2),
        replace(model, sizes=sizes, capacities=np.full(64, sizes.sum() // 63)),
        replace(model, pairs=[(i, i + 1, 2, 5) for i in range(300)]),
        replace(today, capacities=np.r_[6, np.full(63, 17)]),
        replace(today, pairs=[(i, i + 64, 1, inf) for i in range(10)], capacities=np.full(64, 17)),
    ]:
        assert is_feasible(easy, 10**7) is True
    assert is_feasible(model, 100) is None
