"""Made-up run records."""

import numpy as np

from qapbench.papers import find_report
from qapbench.report import publish as publishing


def record(instance="nug30", solver="tabu", cost=6124, **changes):
    seconds = changes.get("seconds", 1.0)
    return {
        "format": 1,
        "problem": "qap",
        "instance": instance,
        "digest": f"digest-of-{instance}",
        "n": 3,
        "best_known": 6124,
        "solver": solver,
        "revision": "1",
        "parameters": {},
        "stop": {"seconds": None, "iterations": None, "target": None},
        "relabel": False,
        "repeat": 0,
        "seed": 1,
        "status": "ok",
        "error": None,
        "cost": cost,
        "iterations": 100,
        "seconds": seconds,
        "cpu_seconds": seconds,
        "solution": "2 3 1",
        "trace": [[50, seconds / 2, cost]],
        "columns": {},
        "details": {},
    } | changes


def failed(**changes):
    nothing = dict.fromkeys(("cost", "iterations", "seconds", "cpu_seconds", "solution"))
    return record(**changes) | nothing | {"status": "failed", "error": "it broke", "trace": []}


def sweep(instances, variants, repeats=5):
    """Runs of each (solver, parameters), of which the earlier tend to do better."""
    rng = np.random.default_rng(0)
    records = []
    for instance in instances:
        for rank, (solver, parameters) in enumerate(variants):
            for repeat in range(repeats):
                cost = 6124 + int(rng.poisson(0.4 + rank)) * 10
                times = np.sort(rng.uniform(0.03, 1, 6) ** 3).tolist()
                trace = [[at, time, cost + 20 * (5 - at) ** 2] for at, time in enumerate(times)]
                changes = {"parameters": parameters, "repeat": repeat, "trace": trace}
                records.append(record(instance, solver, cost, **changes))
    return records


def publish(records, folder, report=None, **keys):
    return publishing.publish(records, folder, find_report(report), **keys)
