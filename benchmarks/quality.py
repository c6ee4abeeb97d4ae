"""The answers of `auto` on one core: hard instances, small ones, and n = 1,000."""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import mean

from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from benchmarks.memory import peak_megabytes
from qapbench import generate, load, solve
from qapbench.qap.io.catalogue.entries import qaplib

HARD = ["tai50a", "tai80a", "tai100a", "tai80b", "tai100b", "tai150b"]
HARD += ["sko81", "sko100a", "wil100", "tho150"]
SEEDS = range(8)


def hard():
    seconds, rows = unit_of_time(), []
    for name in HARD:
        instance = load(name)
        costs = [solve(instance, seed=seed, seconds=seconds).cost for seed in SEEDS]
        gaps = [100 * (cost / instance.best_known - 1) for cost in costs]
        rows.append([name, mean(gaps), min(gaps), max(gaps)])
    rows.append(["mean", mean(row[1] for row in rows), None, None])
    headers = [f"auto, {seconds:.2f} s", "mean gap %", "least", "most"]
    print(tabulate(rows, headers, floatfmt=".3f"), end="\n\n", flush=True)


def small():
    names = [name for name, entry in qaplib().items() if entry.n <= 30]
    missed = [
        instance.name
        for instance in map(load, names)
        for seed in SEEDS
        if solve(instance, seed=seed, seconds=1, target="best_known").cost > instance.best_known
    ]
    runs = len(names) * len(SEEDS)
    print(f"n <= 30, 1 s: {runs - len(missed)} of {runs} runs on {len(names)} instances reach the")
    print(f"best known cost. Misses: {' '.join(missed) or 'none'}", end="\n\n", flush=True)


def _ours(kind, seconds):
    instance, began = generate(kind, 1000), time.perf_counter()
    cost = solve(instance, seed=0, seconds=seconds).cost
    took = time.perf_counter() - began
    return cost, took, peak_megabytes()


def _scipys(kind):
    from scipy.optimize import quadratic_assignment
    from threadpoolctl import threadpool_limits

    instance, began = generate(kind, 1000), time.perf_counter()
    with threadpool_limits(1):
        cost = quadratic_assignment(instance.flow * 1.0, instance.distance * 1.0).fun
    return cost, time.perf_counter() - began


def large():
    """Each run has a fresh process, so that its peak memory is its own."""
    rows = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for kind in "uniform", "grid", "euclidean":
            theirs, seconds = pool.submit(_scipys, kind).result()
            cost, took, peak = pool.submit(_ours, kind, 10).result()
            equal, *_ = pool.submit(_ours, kind, seconds).result()
            changes = [100 * (ours / theirs - 1) for ours in (cost, equal)]
            rows.append([kind, took, peak, seconds, *changes])
    headers = ["n = 1,000", "10 s took", "MB", "SciPy's FAQ, s", "% vs it: 10 s", "in its time"]
    print(tabulate(rows, headers, floatfmt=("", ".3f", ".0f", ".1f", "+.2f", "+.2f")), end="\n\n")


def main():
    hard()
    small()
    large()
