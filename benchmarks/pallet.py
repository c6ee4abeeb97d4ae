"""`dowsland` against overlaps recomputed plainly, and the time that `auto` takes, on one core."""

import time
from statistics import geometric_mean, median

from tabulate import tabulate

from benchmarks.plain_overlap import plain_run
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.pallet import solve
from qapbench.pallet.bounds import upper_bound
from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.loading import STRATEGIES, pack
from qapbench.pallet.problem import PALLET
from tests.pallet.optima import HARD

RUNS = 5
ROUNDS = 3


def compare(instance, p):
    """Milliseconds a run, whole. The sides take turns on the same seeds, and must agree."""
    (floor,), strategy = instance.floors.values(), STRATEGIES["dowsland"]
    settings = strategy.validate({"boxes": instance.optimum, "p": p})
    plain, ours = [], []
    for first in range(0, ROUNDS * RUNS, RUNS):
        seeds = range(first, first + RUNS)
        began = time.thread_time()
        expected = [plain_run(floor, seed, **settings) for seed in seeds]
        between = time.thread_time()
        loads = [pack(instance, strategy, Trial(settings, Stop(), seed)) for seed in seeds]
        ours.append(1000 * (time.thread_time() - between) / RUNS)
        plain.append(1000 * (between - began) / RUNS)
        if [(result.overlap, result.iterations) for result in loads] != expected:
            raise AssertionError(f"dowsland on {instance.name} differs from the plain search")
    ratio = median(theirs / mine for theirs, mine in zip(plain, ours, strict=True))
    return median(plain), median(ours), ratio


def time_auto(pallet, box, optimum):
    """The median milliseconds of a whole call, with nothing remembered from the last."""
    times = []
    for _ in range(ROUNDS):
        upper_bound.cache_clear()
        began = time.perf_counter()
        layout = solve(pallet, box)
        times.append(time.perf_counter() - began)
        if layout.count != optimum:
            raise AssertionError(f"{box} on {pallet}: {layout.count} boxes, not {optimum}")
    return layout.count, "yes" if layout.optimal else "no", 1000 * median(times)


def main():
    # The baseline weighs every position for a mix move, which only p = 100 obliges it to do.
    rows = [[i.name, *compare(i, 50), compare(i, 100)[-1]] for i in PALLET.instances("E*", {})]
    means = [geometric_mean(row[at] for row in rows) for at in (1, 2, 3, 4)]
    headers = ["dowsland", "plain, ms a run", "qapbench, ms", "ratio", "at p = 100"]
    formats = ("", ".1f", ".2f", ".1f", ".1f")
    print(tabulate([*rows, ["geometric mean", *means]], headers, floatfmt=formats), end="\n\n")
    cases = CATALOGUE | {f"{pallet}:{box}": (pallet, box, count) for pallet, box, count in HARD}
    rows = [[name, *time_auto(*case)] for name, case in cases.items()]
    print(tabulate(rows, ["pallet auto", "boxes", "proved", "ms"], floatfmt=".2f"), end="\n\n")


if __name__ == "__main__":
    main()
