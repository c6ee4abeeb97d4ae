"""`qapbench.plant.solve` against trying every plan."""

from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest

import qapbench
from qapbench.plant import solve

RULES = ("sizes", "fixed", "forbidden", "apart", "near", "max_moves", "linear")
COMBINATIONS = [*product((False, True), repeat=len(RULES))]
LINE = np.abs(np.arange(4)[:, None] - np.arange(4)) * 10


def random_plant(seed, wanted):
    """Half of them have their locations on a grid, and so have mirror images."""
    rng = np.random.default_rng(seed)
    has = dict(zip(RULES, wanted, strict=True))
    n, m = (5, 4) if has["sizes"] else (4, 4 + 2 * (seed % 3 == 0))
    points = np.argwhere(np.ones((2, m // 2)))
    distance = np.abs(points[:, None] - points).sum(axis=2) * 5
    distance = distance if rng.random() < 0.5 else rng.integers(0, 15, (m, m))
    keys = {"flow": rng.integers(0, 9, (n, n)), "distance": distance, "alternatives": 3}
    who = rng.permutation(n).tolist()
    rules = {
        "sizes": {"sizes": rng.integers(1, 5, n) / 2, "capacities": rng.integers(2, 8, m) / 2},
        "fixed": {"fixed": {who[0]: int(rng.integers(m))}},
        "forbidden": {"forbidden": {who[1]: rng.permutation(m)[:2].tolist()}},
        "apart": {"apart": [(who[0], who[2], 6)]},
        "near": {"near": [(who[2], who[3], 8)]},
        "max_moves": {"current": rng.permutation(n) % m, "max_moves": int(rng.integers(1, 5))},
        "linear": {"linear": rng.integers(0, 40, (n, m))},
    }
    return keys | {k: v for rule in RULES if has[rule] for k, v in rules[rule].items()}


def every_plan(flow, distance, linear=None, sizes=None, capacities=None, **rules):
    """The cost of each plan that keeps the rules."""
    n, m, costs = len(flow), len(distance), {}
    sizes, capacities = (np.ones(k) if a is None else a for a, k in ((sizes, n), (capacities, m)))
    for p in product(range(m), repeat=n):
        kept = [sum(sizes[i] for i in range(n) if p[i] == k) <= capacities[k] for k in set(p)]
        kept += [p[i] == k for i, k in rules.get("fixed", {}).items()]
        kept += [p[i] not in bad for i, bad in rules.get("forbidden", {}).items()]
        for key, sign in (("apart", 1), ("near", -1)):
            for i, j, limit in rules.get(key, ()):
                kept += [sign * (distance[p[a], p[b]] - limit) >= 0 for a, b in ((i, j), (j, i))]
        if all(kept) and ("max_moves" not in rules or moves(p, rules) <= rules["max_moves"]):
            costs[p] = (flow * distance[np.ix_(p, p)]).sum()
            costs[p] += 0 if linear is None else sum(linear[i, p[i]] for i in range(n))
    return costs


def moves(plan, keys):
    return int((np.array(plan) != keys["current"]).sum())


@pytest.mark.parametrize("first", range(0, len(COMBINATIONS), 16))
def test_every_combination_of_rules_gives_what_trying_every_plan_does(first):
    for seed, wanted in enumerate(COMBINATIONS[first : first + 16], start=first):
        keys = random_plant(seed, wanted)
        if not (costs := every_plan(**keys)):
            with pytest.raises(ValueError, match="cannot all hold"):
                solve(**keys)
            continue
        d = keys["distance"]
        mirrors = [s for s in permutations(range(len(d))) if (d[np.ix_(s, s)] == d).all()]

        def kind(p, costs=costs, mirrors=mirrors):
            return costs[tuple(p)], min(tuple(s[at] for at in p) for s in mirrors)

        plan = solve(**keys, iterations=20_000, seed=seed)
        found = [kind(each.locations) for each in plan.alternatives]
        assert plan.optimal
        assert [each.cost for each in plan.alternatives] == [cost for cost, _ in found]
        assert [cost for cost, _ in found] == [cost for cost, _ in sorted({*map(kind, costs)})[:3]]
        assert len(set(found)) == len(found)
        for most, each in enumerate(plan.by_moves):
            least = min((cost for p, cost in costs.items() if moves(p, keys) <= most), default=None)
            assert (each and each.cost) == least
        assert len(plan.by_moves) == keys.get("max_moves", -1) + 1


def test_a_plant_without_the_new_rules_is_solved_as_a_qap():
    keys = {"fixed": {0: 3}, "iterations": 300, "seed": 4}
    plan, result = solve("tai12a", **keys), qapbench.solve("tai12a", **keys)
    assert (plan.locations.tolist(), plan.cost) == (result.permutation.tolist(), result.cost)
    assert [each.cost for each in plan.alternatives] == [plan.cost]


def test_labels_decimals_and_thirds():
    names = ["Cut", "Weld", "Paint"]
    flow = pd.DataFrame([[0, 9, 0], [0, 0, 4], [0, 0, 0]], names, names)
    halls = pd.DataFrame(LINE[:2, :2], ["N", "S"], ["N", "S"])
    sizes = pd.Series({"Paint": 0.25, "Cut": 0.1, "Weld": 0.2})
    plan = solve(flow, halls, sizes=sizes, capacities=0.3, fixed={"Paint": "N"})
    assert (plan.locations.tolist(), plan.cost) == ([1, 1, 0], 40)
    assert solve(flow, halls, sizes=2 / 3, capacities=2).cost == 0


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (
            {"fixed": {0: 0, 1: 1, 2: 3}, "apart": [(0, 1, 15)], "forbidden": {3: [0]}},
            "hold: 1 at 1; 2 at 2; 1 and 2 at least 15 apart$",
        ),
        (
            {"near": [(0, 1, 0)], "apart": [(2, 3, 5)]},
            "hold: the capacities; 1 and 2 at most 0 apart$",
        ),
        (
            {"current": range(4), "max_moves": 1, "forbidden": {0: [0]}},
            "hold: the capacities; 1 not at 1; at most 1 move$",
        ),
        (
            {"sizes": [1, 5, 1, 1]},
            "2 has size 5, and no capacity is over 1; each capacity is 1",
        ),
        ({"sizes": 2, "capacities": [2, 2, 2, 1]}, "add up to 8, and the capacities to 7"),
        ({"sizes": 2, "capacities": [3, 3, 3, 1]}, "no way to divide"),
        ({"max_moves": 2}, "needs today's layout"),
        ({"sizes": [1, 2]}, "2 numbers, for 4 departments"),
        ({"sizes": -1}, "not a number from 0 up"),
        ({"apart": [(0, 0, 3)]}, "paired with itself"),
        ({"near": [(0, 1)]}, r"near=\[\[Paint,Weld,30"),
        ({"alternatives": 0}, "from 1 to 100"),
        ({"current": [0, 1], "max_moves": 1}, "no location for '3', '4'"),
    ],
)
def test_a_refusal_names_its_cause(keys, cause):
    with pytest.raises(ValueError, match=cause):
        solve(np.ones((4, 4)), LINE, **keys)


def test_the_limits_are_refused_at_once():
    with pytest.raises(ValueError, match="limits are 2,000 and 1,000"):
        solve(np.zeros((2001, 2001), np.int8), LINE, capacities=600)


def test_a_plan_that_is_not_found_is_not_called_impossible():
    """Even sizes cannot fill odd capacities, but no short search can tell."""
    sizes = 2 * np.random.default_rng(0).integers(500, 900, 40)
    sizes[0] += (4 - sizes.sum()) % 8
    with pytest.raises(ValueError, match=r"no plan was found.*there may be one"):
        solve(np.ones((40, 40)), LINE, sizes=sizes, capacities=sizes.sum() // 4, iterations=200)


def test_pandas_objects_go_by_their_labels():
    names = [2, 0, 1]
    flow = pd.DataFrame(np.ones((3, 3)), names, names)
    sizes = pd.Series([1, 3, 1])  # The department labelled 1, which is the last, has size 3.
    assert solve(flow, LINE[:3, :3], sizes=sizes, capacities=[3, 1, 1]).locations[2] == 0
    assert solve(flow.to_numpy(), LINE[:3, :3], sizes=sizes, capacities=[3, 1, 1]).locations[1] == 0
    apart = pd.DataFrame([["2", "0", 20.0]])
    assert solve(flow, LINE[:3, :3], apart=apart, fixed=pd.Series({2: 2})).locations.tolist() == [
        2,
        0,
        1,
    ]


def test_integers_from_pandas_are_refused_if_they_could_be_labels_or_indices():
    halls = pd.DataFrame(LINE[:3, :3], [1, 2, 3], [1, 2, 3])
    keys = {"flow": np.ones((3, 3)), "distance": halls, "capacities": 2, "max_moves": 0}
    for kind in ("int64", "Int64"):
        with pytest.raises(ValueError, match="1 could be the location of that name, or an index"):
            solve(current=pd.Series([1, 1, 2], dtype=kind), **keys)
    assert solve(current=pd.Series([*"112"]), **keys).locations.tolist() == [0, 0, 1]


def test_sizes_near_the_largest_float():
    plan = solve(np.ones((4, 4)), LINE[:2, :2], sizes=1e300, capacities=2e300)
    assert sorted(plan.locations) == [0, 0, 1, 1]


def test_rounding_in_distances_makes_no_conflict_and_no_alternative():
    x = np.array([0.1, 0.4, 0.7])
    flow, distance = [[0, 5, 0], [0, 0, 4], [0, 0, 0]], np.abs(x[:, None] - x)
    assert len(solve(flow, distance, alternatives=9).alternatives) == 3
    assert solve(flow, distance, near=[(0, 1, 0.3)], fixed={0: 0, 1: 1}).cost == pytest.approx(2.7)
    for today in ([0, 1, 2], [2, 1, 0]):
        assert solve(flow, distance, current=today).locations.tolist() == today
