import pytest

from benchmarks.baseline import plain_solve
from qapbench import load, solve


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize(
    ("name", "solver", "settings"),
    [
        ("tai35a", "tabu", {"iterations": 9000}),
        ("tai40b", "tabu", {"iterations": 9000}),
        ("bur26a", "tabu", {"iterations": 100}),
        ("sko49", "concentric", {"k": 1, "runs": 2}),
        ("ste36c", "concentric", {"k": 4, "runs": 2}),
    ],
)
def test_the_baseline_finds_the_same_cost(name, solver, settings):
    instance = load(name)
    assert solve(instance, solver, seed=5, **settings).cost == plain_solve(
        instance, solver, 5, **settings
    )
