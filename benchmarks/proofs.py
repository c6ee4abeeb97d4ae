"""What `exact` proves of QAPLIB's instances up to n = 20, within 100 U each."""

from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from qapbench import solve
from qapbench.qap.io.catalogue.entries import qaplib


def main():
    unit, rows = unit_of_time(), []
    for name, entry in sorted(qaplib().items(), key=lambda item: item[1].n):
        if entry.n <= 20:
            result = solve(name, "exact", seed=0, seconds=100 * unit)
            if result.lower_bound > entry.best_known:
                raise AssertionError(f"the bound of {name} is above its best-known cost")
            gap = 100 * (1 - result.lower_bound / (entry.best_known or 1)) * (not result.optimal)
            rows.append([name, result.optimal, gap, result.iterations, result.seconds / unit])
    headers = [f"U = {unit:.2f} s", "proved", "gap %", "iterations", "U"]
    print(tabulate(rows, headers, floatfmt=".3f"), end="\n\n", flush=True)
