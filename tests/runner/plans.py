"""Small plans, and ways to look at what they stored."""

import json
from contextlib import closing
from pathlib import Path

import numpy as np

from qapbench import load
from qapbench.runner.backends import Backend
from qapbench.runner.execute import execute
from qapbench.runner.experiment import Entry, Experiment
from qapbench.runner.plan import plan
from qapbench.runner.store import Store, read_records

SHARED = {"instances": ["tai12a"], "repeats": 3, "stop": {"iterations": 50}}


def planned(*solvers, seed=0, relabel=False, timeout=None, **shared):
    entries = tuple(Entry.parse(solver, SHARED | shared) for solver in solvers or ["tabu"])
    return plan([Experiment(entries, seed, relabel, timeout)])


def executed(runs, folder, **backend):
    with closing(Store(folder)) as store:
        execute(runs, store, Backend(**backend), unit=None)
    return read_records(folder)


def lines(folder):
    """Every whole line that was stored, read without the store."""
    texts = (file.read_text() for file in sorted(Path(folder).glob("runs/*.jsonl")))
    return [json.loads(line) for text in texts for line in text.split("\n")[:-1]]


def answers(records):
    return {record["id"]: (record["cost"], record["solution"]) for record in records}


def plain_cost(name, solution):
    """The cost of a record's solution, by NumPy alone."""
    instance, places = load(name), np.array(solution.split(), int) - 1
    assert sorted(places) == list(range(instance.n))
    return (instance.flow.astype(np.int64) * instance.distance[np.ix_(places, places)]).sum()
