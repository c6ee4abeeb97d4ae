"""Speed on the numbers that users have: floats, spare locations, one-way flows, short budgets.

With `AGAINST=folder`, the first table sets another built checkout beside this one. The two take
turns, each in a process of its own. Tuning used other instances, and the seeds from 100 up.
"""

import logging
import os
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, mean
from textwrap import dedent

import numpy as np
from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from benchmarks.memory import peak_megabytes
from benchmarks.search import CONCENTRIC, TABU
from qapbench import Instance, generate, load, solve

SEEDS = range(7)
SHORT = "nug30 tai50a tai50b sko64 tai80a tai100b sko100a tho150 tai150b".split()
RIVALS = "annealing bls concentric descent fant faq grasp group_moves iris memetic tabu".split()


def qaplib(name):
    """`load` itself would be sent to the other checkout by a module name that it may lack."""
    return load(name)


def floats(n, one_way=False):
    """Dense flows, and the distances of random points. `one_way` makes those asymmetric too."""
    rng = np.random.default_rng(n)
    points = 100 * rng.random((n, 2))
    distance = np.hypot(*(points[:, None] - points).T) * (1 + one_way * 0.3 * rng.random((n, n)))
    return Instance(10 * rng.random((n, n)), distance)


def one_way(n):
    return Instance(
        *np.random.default_rng(n).integers(100, size=(2, n, n)) * ~np.eye(n, dtype=bool)
    )


def hall(density, radius=20):
    """30 departments on a grid of 15 by 20 places, or on those within `radius` of its centre."""
    rng = np.random.default_rng(0)
    flow = np.triu(rng.integers(1, 10, (30, 30)) * (rng.random((30, 30)) < density), 1)
    places = np.array(list(np.ndindex(15, 20)))
    places = places[np.abs(places - (7, 10)).sum(axis=1) <= radius]
    return Instance(flow + flow.T, np.abs(places[:, None] - places).sum(axis=2))


CASES = [("auto", floats, n) for n in (50, 100, 200)]
CASES += [("tabu", floats, 100), ("tabu", floats, 100, True), ("tabu", one_way, 100)]
CASES += [("tabu", qaplib, name) for name in ("bur26a", "esc128", "tai256c")]
CASES += [("tabu", hall, 0.5), ("auto", hall, 0.5), ("auto", qaplib, "tai256c")]


@cache
def made(make, *arguments):
    return make(*arguments)


def timed(solver, *recipe, **settings):
    result = solve(made(*recipe), solver, **settings)
    return 1e6 * result.seconds / result.iterations, result.cost


def process_for(checkout):
    """It takes qapbench from the checkout, but these benchmarks from here.

    All such processes get the same core, since a shared machine's cores differ in speed.
    """
    prepare = f"""
        import benchmarks, os, sys
        benchmarks.__path__ = list(benchmarks.__path__)
        sys.path.insert(0, {str(Path(checkout).resolve())!r})
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    """
    return ProcessPoolExecutor(1, get_context("spawn"), exec, (dedent(prepare),))


def side_by_side(pools, case, seeds, **settings):
    """The time of a swap here and, if there is another checkout, the speed and cost against it."""
    runs = [
        [pool.submit(timed, *case, seed=seed, **settings).result() for pool in pools]
        for seed in seeds
    ]
    times, costs = np.array(runs).T
    name = " ".join(getattr(part, "__name__", str(part)) for part in case)
    row = [name + (f" K = {settings['k']}" if "k" in settings else ""), np.median(times[0])]
    if len(pools) > 1:
        row += [np.median(times[1] / times[0]), 100 * (costs[0].mean() / costs[1].mean() - 1)]
    return row


def swaps():
    checkouts = [".", *filter(None, [os.environ.get("AGAINST")])]
    pools, unit = list(map(process_for, checkouts)), unit_of_time()
    rows = [side_by_side(pools, case, SEEDS, seconds=unit / 4) for case in CASES]
    for solver, names, lists in (
        ("concentric", CONCENTRIC, [{"k": 1}, {"k": 4}]),
        ("tabu", TABU, [{}]),
    ):
        part = [
            side_by_side(pools, (solver, qaplib, name), range(25), seconds=unit / 40, **k)
            for name in names
            for k in lists
        ]
        means = map(geometric_mean, list(zip(*part, strict=True))[1:3])
        rows += [*part, [f"{solver}, geometric mean", *means]]
    for pool in pools:
        pool.shutdown()
    headers = ["", "µs a swap", "times as fast as the other", "cost against it, %"]
    print(tabulate(rows, headers, floatfmt=("", ".2f", ".2f", "+.3f")), end="\n\n", flush=True)


def spare_locations():
    def cost(instance):
        return mean(solve(instance, seed=seed, seconds=unit_of_time() / 4).cost for seed in SEEDS)

    rows = [
        [density, cost(hall(density)), cost(hall(density, 5))] for density in (0.1, 0.3, 0.6, 1)
    ]
    print(tabulate(rows, ["density", "auto on 300 places", "on the central 61"]), end="\n\n")


def short_budgets():
    """Each run gets a new instance, so that nothing is prepared beforehand."""

    def gap(instance, solver, seed, seconds):
        cost = solve(
            Instance(instance.flow, instance.distance), solver, seed=seed, seconds=seconds
        ).cost
        return 100 * (cost / instance.best_known - 1)

    instances, solvers, rows = list(map(load, SHORT)), ["auto", *RIVALS], []
    for solver in solvers:
        solve(instances[0], solver, seconds=0.1)
    for milliseconds in 3, 6, 12, 20, 40, 120:
        gaps = [
            [gap(instance, solver, seed, milliseconds / 1e3) for solver in solvers]
            for seed in SEEDS
            for instance in instances
        ]
        ours, *theirs = np.mean(gaps, axis=0)
        rows.append(
            [milliseconds, ours, RIVALS[np.argmin(theirs)], min(theirs), ours / min(theirs)]
        )
    headers = ["ms", "auto's mean gap %", "the best other", "its gap %", "ratio"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n", flush=True)


def _constrained(of_floats, seconds):
    logging.disable()
    instance = generate("uniform", 5000)
    if of_floats:
        instance = Instance(instance.flow / 7, instance.distance / 3)
    Path("/proc/self/clear_refs").write_text("5")  # The peak is counted from here.
    began = time.perf_counter()
    result = solve(instance, seed=0, seconds=seconds, fixed={0: 1}, forbidden={2: [3]})
    return time.perf_counter() - began - seconds, peak_megabytes(), result.iterations > 0


def set_up():
    rows = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for of_floats, seconds in (False, 0.3), (True, 0.3), (False, 5), (True, 5):
            over, peak, searched = pool.submit(_constrained, of_floats, seconds).result()
            rows.append(["floats" if of_floats else "integers", seconds, over / unit_of_time()])
            rows[-1] += [round(peak), searched]
    headers = ["n = 5,000, constrained", "limit, s", "overrun, U", "MB", "searched"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n", flush=True)


def main():
    logging.disable()
    swaps()
    spare_locations()
    short_budgets()
    set_up()
