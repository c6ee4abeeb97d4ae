import time
from dataclasses import replace
from itertools import permutations
from threading import Barrier, get_ident

import pytest

from qapbench import generate, solve
from qapbench.core.errors import InputError
from qapbench.qap.solvers import STRATEGIES
from tests.patience.clocks import cpu_seconds_below
from tests.patience.generous_limits import PATIENCE
from tests.reference import optimum, random_instance

INSTANCE = random_instance(0, 16, "full")


@pytest.fixture
def calls(monkeypatch):
    """What each `tabu` member was given, and what it found."""
    seen, tabu = [], STRATEGIES["tabu"]

    def watched(search, **parameters):
        call = {"left": search.iterations_left, "seconds": search.seconds_left, **parameters}
        tabu.function(search, **parameters)
        seen.append(call | {"cost": search.best_cost, "start": search.trace[0][2]})

    monkeypatch.setitem(STRATEGIES._loaded, "tabu", replace(tabu, function=watched))
    return seen


def tabus(*aspirations):
    return [{"name": "tabu", "aspiration": aspiration} for aspiration in aspirations]


@pytest.mark.parametrize(
    ("workers", "turns"),
    [
        (1, "age cost none"),
        (2, "age age cost none"),
        (3, "age cost none"),
        (4, "age age cost none"),
    ],
)
def test_all_members_run_within_the_limit_and_the_best_wins(calls, workers, turns):
    members = tabus("age", "cost", "none")
    result = solve(INSTANCE, "portfolio", seed=1, iterations=24, members=members, workers=workers)
    assert sorted(call["aspiration"] for call in calls) == turns.split()
    assert {call["left"] for call in calls} == {24 // len(calls)}
    assert len({call["start"] for call in calls}) == len(calls)
    assert (result.cost, result.iterations) == (min(call["cost"] for call in calls), 24)


def test_rounds_share_the_time(calls):
    """Each gets an equal share of what is left, and here the iterations leave nearly all of it."""
    members = tabus("age", "cost", "none")
    solve(INSTANCE, "portfolio", seconds=6e5, iterations=24, members=members, workers=1)
    assert [call["seconds"] for call in calls] == pytest.approx([2e5, 3e5, 6e5], abs=PATIENCE)


def test_rounds_use_up_the_time_and_no_more(calls):
    with cpu_seconds_below(1):
        result = solve(INSTANCE, "portfolio", seconds=0.3, members=tabus("age", "cost"), workers=1)
    assert max(call["seconds"] for call in calls) <= 0.15
    assert result.seconds >= 0.3


def test_the_members_run_at_the_same_time(monkeypatch):
    meeting, threads = Barrier(2, timeout=PATIENCE), set()

    def meets(search, **_):
        meeting.wait()
        threads.add(get_ident())

    for name in ("tabu", "descent"):
        monkeypatch.setitem(STRATEGIES._loaded, name, replace(STRATEGIES[name], function=meets))
    solve(INSTANCE, "portfolio", members=["tabu", "descent"])
    assert len(threads) == 2


def test_a_seed_and_an_iteration_limit_repeat():
    first, second = (solve(INSTANCE, "portfolio", seed=3, iterations=50) for _ in range(2))
    assert first.permutation.tolist() == second.permutation.tolist()


def test_the_target_ends_every_member_and_every_round():
    instance = random_instance(1, 7)
    members = [name for name in STRATEGIES.names() if name != "portfolio"]
    least = optimum(instance)
    with cpu_seconds_below(2, time.process_time):
        assert solve(instance, "portfolio", target=least, members=members).cost == least


def test_a_default_that_is_spelled_out_names_the_same_run():
    given = [{"name": "tabu", "tenure": "uniform"}, {"k": 2.0, "name": "concentric"}]
    validated = STRATEGIES["portfolio"].validate({"members": given})
    assert validated == {"members": ["tabu", {"name": "concentric", "k": 2}], "workers": 2}


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ([], "members must be a list"),
        ("tabu", "members must be a list"),
        ([3], "members must be a list"),
        (["tabbu"], "did you mean tabu"),
        ([{"k": 2}], "has no name"),
        ([{"name": "concentric", "k": 0}], "k must be an integer"),
        ([{"name": "tabu", "tenur": "cubic"}], "did you mean tenure"),
        ([{"name": "head", "workers": 2}], "one core"),
        (["portfolio"], "another built-in"),
        (["mine:search"], "another built-in"),
    ],
)
def test_bad_members_are_refused_before_any_run(members, cause):
    with pytest.raises(InputError, match=cause):
        STRATEGIES["portfolio"].validate({"members": members})


def test_its_revision_follows_only_its_members():
    portfolio = STRATEGIES["portfolio"]
    usual, with_auto = (portfolio.validate(given) for given in ({}, {"members": ["auto", "tabu"]}))
    assert portfolio.revision_for(usual) == "1.12" != portfolio.revision_for(with_auto)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("members", [["tabu", "exact"], ["exact", "tabu", "exact"]])
def test_a_members_proof_is_the_portfolios(members, workers):
    instance = generate("uniform", 7, seed=3)
    least = min(map(instance.cost, permutations(range(7))))
    keys = {"members": members, "workers": workers, "seed": 1}
    result = solve(instance, "portfolio", iterations=20_000, **keys)
    assert (result.cost, result.lower_bound, result.optimal) == (least, least, True)
    stopped = solve("nug20", "portfolio", iterations=300, **keys)
    assert (0 < stopped.lower_bound < 2570, stopped.optimal) == (True, False)
    assert solve(instance, "portfolio", iterations=99).lower_bound is None
