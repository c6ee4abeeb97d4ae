"""The best answer of a run that is under way, or was cut short."""

from contextlib import closing
from pathlib import Path
from threading import Event

import pytest

from qapbench import load, solve
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Trial
from qapbench.registry import PROBLEMS
from qapbench.runner.backends import Backend
from qapbench.runner.execute import execute
from qapbench.runner.store import Store
from tests.runner.plans import lines, plain_cost, planned

LONG = {"repeats": 1, "stop": {"seconds": 600}}
SOLVERS = [
    *("auto", "annealing", "bls", "concentric", "exact", "grasp", "memetic", "portfolio", "tabu"),
    {"name": "auto", "workers": 2},
]
PLUGINS = """
import os, signal, time

def interrupt():
    os.kill(os.getppid(), signal.SIGINT)

def returns(instance, *, stop):
    if instance.name != "warm-up":
        interrupt()
    while not stop():
        time.sleep(0.001)
    return list(range(instance.n))[::-1]

def yields_and_hangs(instance):
    yield list(range(instance.n))[::-1]
    if instance.name != "warm-up":
        interrupt()
        sum(range(10**15))  # Never gives up the GIL.

def raises(instance, *, stop):
    returns(instance, stop=stop)
    raise RuntimeError("no answer")
"""


def cut_short(runs, folder):
    """What `execute` hands over when it is interrupted."""
    unfinished = {}
    with closing(Store(folder)) as store, pytest.raises(KeyboardInterrupt):
        execute(runs, store, Backend(jobs=1), unit=None, on_interrupt=unfinished.update)
    assert not lines(folder)
    return unfinished.values()


@pytest.mark.parametrize("solver", SOLVERS, ids=str)
def test_a_cancelled_search_leaves_the_best_of_ever_better_answers(solver):
    (run,) = planned(solver, instances=["tai30b"], relabel=True, **LONG)
    cell, problem, cancel, seen = run.cell, PROBLEMS["qap"], Event(), []

    def take_note():
        seen.append(incumbent.answer())
        cancel.set()

    incumbent = Incumbent(take_note)
    trial = Trial(cell.parameters, cell.stop, run.seed, cell.relabel)
    with pytest.raises(KeyboardInterrupt):
        problem.run(
            cell.instance, problem.strategies.resolve(cell.reference), trial, cancel, incumbent
        )
    costs = [plain_cost("tai30b", outcome.solution) for outcome in seen]
    assert costs == [outcome.cost for outcome in seen] == sorted(set(costs), reverse=True)
    assert incumbent.answer().cost == costs[-1]


@pytest.mark.parametrize("solver", ["auto", "portfolio", {"name": "auto", "workers": 2}], ids=str)
def test_a_watched_run_ends_on_the_answer_of_an_unwatched_one(solver):
    (run,) = planned(solver, instances=["tai30b"], repeats=1, stop={"iterations": 20_000})
    cell, problem, incumbent = run.cell, PROBLEMS["qap"], Incumbent()
    trial = Trial(cell.parameters, cell.stop, run.seed, cell.relabel)
    made = problem.run(
        cell.instance, problem.strategies.resolve(cell.reference), trial, Event(), incumbent
    )
    alone = solve(
        load("tai30b"), cell.reference.name, seed=run.seed, iterations=20_000, **cell.parameters
    )
    assert made.solution.split() == [str(location + 1) for location in alone.permutation]
    assert incumbent.answer().cost == alone.cost


@pytest.mark.parametrize(
    ("name", "answered"), [("returns", True), ("yields_and_hangs", True), ("raises", False)]
)
def test_a_plugins_answer_outlives_its_process(name, answered, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if name == "yields_and_hangs":  # Its answer is sent before the signal, and no other will come.
        monkeypatch.setattr("qapbench.runner.isolation.parent._SECONDS_TO_ANSWER", 1)
    Path("cut.py").write_text(PLUGINS)
    (unfinished,) = cut_short(planned({"function": f"cut:{name}"}, **LONG), tmp_path)
    if answered:
        backwards = " ".join(map(str, range(12, 0, -1)))
        assert unfinished.answer().solution == backwards
        assert unfinished.answer().cost == plain_cost("tai12a", backwards)
    else:
        assert unfinished.answer() is None
