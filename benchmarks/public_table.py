"""Searches in Python on `SwapTable` against our compiled ones, and the cost of small calls."""

import time
import timeit
from statistics import median

import numpy as np
from tabulate import tabulate

from qapbench import SwapTable, load, solve


def tabu(instance, rng, swaps):
    n = instance.n
    table = SwapTable(instance, rng.permutation(n))
    least, best = table.cost, table.permutation
    for tenure in rng.integers(n // 2, n, size=swaps).tolist():
        u, v, _ = table.best()
        table.swap(u, v)
        table.forbid(u, v, tenure)
        if table.cost < least:
            least, best = table.cost, table.permutation
    return best


def descent(instance, rng, descents):
    table = SwapTable(instance, range(instance.n))
    least, best = table.cost, table.permutation
    for start in rng.permuted(np.tile(best, (descents, 1)), axis=1):
        table.reset(start)
        if table.descend() < least:
            least, best = table.cost, table.permutation
    return best


def compare(search, name, iterations):
    instance, ours, theirs = load(name), [], []
    for seed in range(15):
        began = time.process_time()
        solve(instance, search.__name__, seed=seed, iterations=iterations)
        between = time.process_time()
        search(instance, np.random.default_rng(seed), iterations)
        ours.append(1e6 * (between - began) / iterations)
        theirs.append(1e6 * (time.process_time() - between) / iterations)
    return [search.__name__, name, median(ours), median(theirs), median(np.divide(theirs, ours))]


def main():
    cases = [(tabu, "nug30", 60_000), (tabu, "tai100a", 15_000)]
    cases += [(descent, "nug30", 2000), (descent, "tai100a", 150)]
    headers = ["search", "instance", "compiled, µs an iteration", "on SwapTable", "ratio"]
    print(tabulate([compare(*case) for case in cases], headers, floatfmt=".2f"), end="\n\n")
    instance, p = load("nug30"), np.arange(30)
    calls = {"Instance.cost": lambda: instance.cost(p)}
    calls["solve, one descent"] = lambda: solve(instance, "descent", start=p, starts=1, seed=1)
    rows = [[name, min(timeit.repeat(call, number=1000)) * 1000] for name, call in calls.items()]
    print(tabulate(rows, ["on nug30", "µs"], floatfmt=".1f"), end="\n\n", flush=True)
