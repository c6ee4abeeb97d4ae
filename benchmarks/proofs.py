"""The time that `exact` needs for QAPLIB's instances up to n = 15."""

from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from qapbench import solve
from qapbench.qap.io.catalogue.entries import qaplib


def main():
    unit, rows = unit_of_time(), []
    for name, entry in sorted(qaplib().items(), key=lambda item: item[1].n):
        if entry.n <= 15:
            result = solve(name, "exact", seed=0, seconds=60 * unit)
            proved = result.optimal and result.cost == entry.best_known
            rows.append([name, proved, result.iterations, result.seconds / unit])
    headers = [f"U = {unit:.2f} s", "proved", "iterations", "U"]
    print(tabulate(rows, headers, floatfmt=".3f"), end="\n\n", flush=True)
