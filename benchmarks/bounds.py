"""How far `lower_bound` is below QAPLIB's best-known costs, up to n = 32, on one core."""

from statistics import mean

from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from qapbench import load, lower_bound
from qapbench.qap.io.catalogue.entries import qaplib

UNITS = 10
LONGER = dict.fromkeys(["nug20", "tai20a", "tai20b", "scr20", "els19", "bur26a"], 20)
LONGER |= {"nug30": 50, "kra30a": 50}


def gaps(name, seconds):
    instance = load(name)
    bounds = lower_bound(instance), lower_bound(instance, seconds)
    if bounds[1] > instance.best_known:
        raise AssertionError(f"the bound of {name} is above its best-known cost")
    return [100 * (instance.best_known - bound) / (instance.best_known or 1) for bound in bounds]


def main():
    unit = unit_of_time()
    rows = [[name, units, *gaps(name, units * unit)] for name, units in LONGER.items()]
    every = [gaps(name, UNITS * unit) for name, entry in qaplib().items() if entry.n <= 32]
    rows.append([f"mean of {len(every)}", UNITS, *map(mean, zip(*every, strict=True))])
    headers = [f"U = {unit:.2f} s", "U", "gap %, quick", "gap %, in that time"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n", flush=True)
