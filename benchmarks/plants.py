"""`auto` and `grasp` on Cordeau's instances, on large plants, and on plain QAPs."""

from dataclasses import replace
from statistics import mean

import numpy as np
from tabulate import tabulate

import qapbench
from benchmarks.baseline import unit_of_time
from qapbench._kernels.plant.search import Search
from qapbench.core.errors import InputError
from qapbench.plant import cordeau
from qapbench.plant.load import load
from qapbench.plant.model import MOST_DEPARTMENTS, MOST_LOCATIONS, Model, model_of
from qapbench.plant.solvers.auto import auto
from qapbench.plant.solvers.grasp import grasp

STRATEGIES = auto, grasp
RUNS = 10
UNITS = {"30-20-95": 10}


def run(strategy, model, seed, seconds, target=None):
    """The first cost, the last, and the seconds taken."""
    search = Search(model, seed, seconds, target=target)
    strategy.function(search)
    search.raise_if_interrupted()
    taken, costs = search.seconds, [cost for *_, cost in search.trace()] or [np.inf]
    return costs[0], costs[-1], taken


def to_targets(title, plants):
    unit, rows = unit_of_time(), []
    for plant in plants:
        model, target, units = model_of(plant), plant.best_known, UNITS.get(plant.name, 1)
        rows.append([plant.name, units])
        for strategy in STRATEGIES:
            runs = [run(strategy, model, seed, units * unit, target) for seed in range(RUNS)]
            _, costs, times = zip(*runs, strict=True)
            hits = sum(cost <= target for cost in costs)
            rows[-1] += [hits, mean(times) / unit, 100 * (mean(costs) / target - 1)]
    headers = [title, "limit, U"]
    for strategy in STRATEGIES:
        headers += [f"{strategy.name}: hits in {RUNS}", "mean U", "gap, %"]
    print(tabulate(rows, headers, floatfmt=".3f"), f"U is {unit:.2f} s", sep="\n", end="\n\n")


def large_plant(n, m):
    """Each department has flows to about ten others. The locations lie in a grid, 80% full."""
    rng = np.random.default_rng(0)
    flow = rng.integers(1, 100, (n, n)) * (rng.random((n, n)) < 10 / n)
    row, column = np.divmod(np.arange(m), round(m**0.5))
    distance = abs(row[:, None] - row) + abs(column[:, None] - column)
    sizes = rng.integers(5, 100, n)
    matrices = flow.astype(float), distance.astype(float), np.zeros((n, m))
    capacities = np.full(m, round(sizes.sum() / m / 0.8))
    return Model(*matrices, sizes, capacities, np.ones((n, m), bool), [], np.zeros(m, np.int32))


def large_plants():
    unit, rows = unit_of_time(), []
    for n, m in (1_000, 64), (MOST_DEPARTMENTS, MOST_LOCATIONS):
        for strategy in STRATEGIES:
            first, last, taken = run(strategy, large_plant(n, m), 0, unit)
            rows.append([n, m, strategy.name, taken / unit, 100 * (1 - last / first)])
    headers = ["departments", "locations", "solver", "U, of 1", "below the first plan, %"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n")


def main():
    large_plants()
    instances = map(qapbench.load, ["nug30", "tai50a"])
    to_targets("QAP", [replace(load(each), best_known=each.best_known) for each in instances])
    try:
        plants = [load(name) for name in cordeau.entries()]
    except InputError as error:
        print(f"Cordeau's instances are skipped: {error}")
    else:
        to_targets("Cordeau", plants)


if __name__ == "__main__":
    main()
