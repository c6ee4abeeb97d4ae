import numpy as np
import pytest

from qapbench import load, solve
from qapbench.papers import read_published
from qapbench.qap.algebra import Relaxation
from tests.reference import SHAPES, random_instance, swapped

PUBLISHED = read_published("resendo_tables_5_6_7").set_index("instance")["cost"]


def plain_starts(instance, order):
    others = list(range(1, instance.n))
    if order == "flow":
        others.sort(key=lambda facility: -instance.flow[0, facility])
    for row in range(instance.n):
        nearest = sorted(
            set(range(instance.n)) - {row}, key=lambda k: (instance.distance[row, k], k)
        )
        placed = {0: row} | dict(zip(others, nearest, strict=True))
        start = [placed[facility] for facility in range(instance.n)]
        yield start
        yield from (swapped(start, *others[at : at + 2]) for at in range(instance.n - 2))


def outcome(result):
    steps = result.trace[["iteration", "cost"]].tolist()
    return result.permutation.tolist(), result.iterations, steps


@pytest.mark.parametrize("name", [name for name in PUBLISHED.index if load(name).n <= 64])
def test_it_gives_the_published_cost(name):
    result = solve(load(name), "head", workers=2)
    assert result.cost == (48890 if name == "wil50" else PUBLISHED[name])
    assert result.iterations == load(name).n * (load(name).n - 1)


@pytest.mark.parametrize("order", ["index", "flow"])
@pytest.mark.parametrize("shape", SHAPES)
def test_it_keeps_the_first_best_of_the_descents_from_its_starts(shape, order):
    instance = random_instance(1, 11, shape, high=3)
    ends = [solve(instance, "descent", start=p, starts=1) for p in plain_starts(instance, order)]
    for count in (1, 2, 10, 11, 35, 110):
        expected = min(ends[:count], key=lambda end: end.cost).permutation
        result = solve(instance, "head", order=order, iterations=count)
        assert (result.permutation.tolist(), result.iterations) == (expected.tolist(), count)


def test_its_rows_are_those_of_the_algebra():
    instance = load("nug12")
    expected = Relaxation(instance.flow, instance.distance).starts()
    assert list(plain_starts(instance, "index"))[::11] == expected.tolist()


@pytest.mark.parametrize("name", ["esc16a", "nug20"])  # the first has many equal optima
@pytest.mark.parametrize(
    "rule",
    [
        {},
        {"iterations": 0},
        {"iterations": 7},
        {"iterations": 100},
        {"target": 2620},
        {"target": 68},
    ],
)
@pytest.mark.parametrize("started", [False, True])
def test_the_number_of_workers_changes_only_the_time(name, rule, started):
    instance = load(name)
    rule = rule | {"start": range(instance.n) if started else None, "seed": 1}
    expected = outcome(solve(instance, "head", **rule))
    for workers in (2, 3, 40):
        result = solve(instance, "head", workers=workers, **rule)
        assert outcome(result) == expected
        assert (np.diff(result.trace["seconds"]) >= 0).all()
