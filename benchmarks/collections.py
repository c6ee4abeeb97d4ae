"""`auto` on the public collections beyond QAPLIB, on one core."""

from statistics import mean

from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from benchmarks.relabelled import relabelled_run
from qapbench import load
from qapbench.qap.io.catalogue.entries import entries
from qapbench.qap.io.load import expand


def row(title, names, units, seeds):
    """A run ends early only at a proved optimum."""
    gaps, seconds = [], []
    for name in names:
        instance = load(name)
        target = instance.best_known if entries()[name].proved else None
        for seed in range(seeds):
            result = relabelled_run(instance, seed, units * unit_of_time(), target)
            gaps.append(100 * (result.cost / instance.best_known - 1))
            seconds.append(result.trace["seconds"][-1])
    hits = f"{sum(gap <= 0 for gap in gaps)}/{len(gaps)}"
    return [title, units, hits, mean(gaps), min(gaps), max(gaps), mean(seconds) / unit_of_time()]


def main():
    try:
        rows = [row("dre15 to dre132", expand("drezner"), 1, seeds=10)]
        rows += [row(f"tai{n}e03 to 05", expand(f"tai{n}e0[345]"), 2, 3) for n in (75, 125, 175)]
        rows.append(row("inst20 to inst200", expand("palubeckis"), 1, seeds=2))
    except ValueError as error:
        print(f"The collections are left out: {error}", end="\n\n")
        return
    headers = [
        f"U = {unit_of_time():.2f} s",
        "U",
        "hits",
        "mean gap %",
        "least",
        "most",
        "best at, U",
    ]
    print(tabulate(rows, headers, floatfmt=".3f"), end="\n\n", flush=True)
