"""Tabu and concentric search against the plain baseline, on one core."""

import time
from statistics import geometric_mean, median

from tabulate import tabulate

from benchmarks.baseline import plain_solve
from qapbench import load, solve

ROUNDS = 3
CONCENTRIC = {"nug30": 48, "ste36a": 32, "sko49": 12, "sko64": 8}  # runs at K = 1
# Iterations, enough for placements to be aspired by age, which begins at 4n².
TABU = {"nug30": 40_000, "tai50a": 15_000, "sko64": 20_000}
TABU |= dict.fromkeys(["tai100a", "sko100a", "tai100b"], 45_000)


def compare(name, solver, **settings):
    """The two sides take turns on the same seeds, and must find the same costs."""
    instance, ours, plain = load(name), [], []
    solve(instance, solver, iterations=1)
    for seed in range(ROUNDS):
        began = time.process_time()
        expected = plain_solve(instance, solver, seed, **settings)
        between = time.process_time()
        result = solve(instance, solver, seed=seed, **settings)
        ours.append((time.process_time() - between) / result.iterations)
        plain.append((between - began) / result.iterations)
        if result.cost != expected:
            raise AssertionError(f"{solver} on {name}: {result.cost}, but plainly {expected}")
    ratio = median(theirs / mine for theirs, mine in zip(plain, ours, strict=True))
    return [1e6 * median(plain), 1e6 * median(ours), ratio]


def show(title, rows):
    rows.append(["geometric mean", None, None, geometric_mean(row[-1] for row in rows)])
    headers = [title, "plain, µs an iteration", "qapbench, µs", "ratio"]
    print(tabulate(rows, headers, floatfmt=("", ".2f", ".3f", ".1f")), end="\n\n", flush=True)


def main():
    show(
        "concentric",
        [
            [f"{name}, K = {k}", *compare(name, "concentric", k=k, runs=members // k)]
            for name, members in CONCENTRIC.items()
            for k in (1, 4)
        ],
    )
    show("tabu", [[name, *compare(name, "tabu", iterations=n)] for name, n in TABU.items()])


if __name__ == "__main__":
    main()
