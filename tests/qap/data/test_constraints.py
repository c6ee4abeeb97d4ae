from itertools import permutations

import numpy as np
import pytest

from qapbench import Instance, quadratic_assignment, solve
from qapbench.qap.data.constraints import Constraints
from qapbench.qap.data.instance import is_integral
from qapbench.qap.data.reduction import reduced
from tests.reference import random_instance

PLANT = Instance(
    [[0, 0, 50], [5, 0, 0], [0, 40, 0]],
    10 * np.abs(np.arange(4) - np.arange(4)[:, None]),
    facility_names=["Cut", "Paint", "Weld"],
    location_names="ABCD",
)


@pytest.mark.parametrize("seed", range(30))
def test_the_answer_is_the_best_that_keeps_them_or_they_are_refused(seed):
    rng = np.random.default_rng(seed)
    full = random_instance(
        seed, 6, "full", low=-5, high=10 ** (2 + 6 * (seed % 5 == 0)), floats=seed % 2
    )
    instance = Instance(full.flow[:5, :5], full.distance, full.linear[:5])
    fixed = {0: int(rng.integers(6))} if seed % 3 else {}
    forbidden = {who: np.flatnonzero(rng.random(6) < 0.6) for who in range(5)}
    allowed = [
        p
        for p in permutations(range(6), 5)
        if all(p[i] not in forbidden[i] and p[i] == fixed.get(i, p[i]) for i in range(5))
    ]
    if not allowed:
        with pytest.raises(ValueError, match="cannot all hold"):
            solve(instance, fixed=fixed, forbidden=forbidden)
        return
    costs = list(map(instance.cost, allowed))
    constraints = Constraints.checked(instance, fixed, forbidden)
    for solver, iterations in ("exact", None), ("auto", 3000), ("tabu", 0), ("descent", 1):
        result = solve(
            instance, solver, seed=1, iterations=iterations, fixed=fixed, forbidden=forbidden
        )
        assert tuple(result.permutation) in allowed
        assert result.trace["cost"][-1] == result.cost
        assert result.trace["cost"].max() <= max(costs) + 1e-3 * abs(max(costs))
        assert iterations in (0, 1) or result.cost == pytest.approx(min(costs))
        # Beside such costs a penalty fits only a float, and floats prove nothing to the last digit.
        is_rounded = not seed % 2 and not is_integral(reduced(instance, constraints).instance)
        assert result.optimal == (solver == "exact" and not is_rounded)
        assert solver != "exact" or result.lower_bound == pytest.approx(min(costs), rel=1e-9)


def test_a_string_is_a_label_and_an_integer_an_index():
    by_name = solve(PLANT, "exact", fixed={"weld": "A"}, forbidden={"Cut": "B", 1: ["C", 3]})
    assert (by_name.permutation.tolist(), by_name.cost) == ([2, 1, 0], 1450)
    for start in {"Weld": "C", "Cut": "A", "Paint": 1}, ["A", "B", "C"]:
        assert solve(PLANT, start=start, iterations=0).cost == 1450


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"fixed": {"Wled": "A"}}, "did you mean Weld"),
        ({"fixed": {"Weld": "A", "Cut": "A"}}, "Weld and Cut share location A"),
        ({"fixed": {"Weld": "A"}, "forbidden": {"Weld": ["A"]}}, "'Weld' has no location left"),
        ({"forbidden": dict.fromkeys(["Cut", "Weld"], (0, 1, 2))}, "'Cut', 'Weld' have only 'D'"),
        ({"fixed": {"Weld": "A"}, "forbidden": {"Cut": ["B", "C", "D"]}}, "'Cut' has no.*'Weld'"),
        ({"forbidden": {"Cut": "A"}, "start": ["A", "B", "C"]}, "start does not keep.*'Cut'"),
        ({"start": {"Cut": "A"}}, "no location for 'Paint', 'Weld'"),
        ({"forbidden": ["Cut"]}, "must map facilities"),
    ],
)
def test_constraints_that_cannot_hold_are_refused_by_name(keywords, message):
    with pytest.raises(ValueError, match=message):
        solve(PLANT, **keywords)


def test_a_plug_in_keeps_its_own_parameter_called_forbidden(caplog):
    def declared(instance, forbidden=None):
        return [forbidden, 1, 2]

    def open_ended(instance, **parameters):
        return [parameters["forbidden"], 1, 2]

    for plug_in in declared, open_ended:
        assert solve(PLANT, plug_in, forbidden=3).permutation[0] == 3
    assert caplog.text.count("does not enforce it") == 2


def test_shuffling_does_not_change_what_a_start_means():
    instance = random_instance(0, 12, high=99)
    best = solve(instance, "exact")
    options = {"P0": np.eye(12)[best.permutation], "maxiter": 1, "rng": 1}
    costs = [
        quadratic_assignment(instance.flow, instance.distance, "faq", options | more).fun
        for more in ({}, {"shuffle_input": True})
    ]
    assert costs == [best.cost] * 2
