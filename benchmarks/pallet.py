"""`dowsland` against a plain search, the times of `auto` and long lists, and support."""

import random
import resource
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from benchmarks.plain_overlap import plain_run
from qapbench import read_runs
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.pallet import solve
from qapbench.pallet.bounds import upper_bound
from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.instance import Instance
from qapbench.pallet.loading import STRATEGIES, pack
from qapbench.pallet.packing import SearchControl
from qapbench.pallet.problem import PALLET
from qapbench.pallet.stacking import stacked
from tests.pallet.optima import HARD
from tests.pallet.plain import layers_of, least_support

RUNS = 5
ROUNDS = 3
EURO = (1200, 800, 1500)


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


def cartons(count):
    draw = random.Random(0).randint
    return [(draw(150, 600), draw(150, 600), draw(150, 600)) for _ in range(count)]


def densest_first(box):
    """The layers of the best stack, with no thought of support."""
    instance, search = Instance.checked(EURO, box), STRATEGIES["auto"].function
    floors = instance.floors.items()
    layers = {h: search(floor, SearchControl(StopMonitor(10))).boxes for h, floor in floors}
    return [tier.boxes for tier in stacked(instance, layers) for _ in range(tier.layers)]


def supports():
    """Support is measured by the tests' plain reference. Every count must be the same."""
    boxes, rows = cartons(200), []
    loads = {
        "densest first": [densest_first(box) for box in boxes],
        "qapbench": [layers_of(solve(EURO, box).boxes) for box in boxes],
        "with interlock": [layers_of(solve(EURO, box, interlock=True).boxes) for box in boxes],
    }
    if len({tuple(sum(map(len, load)) for load in each) for each in loads.values()}) > 1:
        raise AssertionError("arranging a load changed its count")
    for name, each in loads.items():
        least = [100 * least_support(EURO, load) for load in each]
        rows.append([name, sum(percent < 75 for percent in least), min(least)])
    headers = ["200 random loads", "with a box under 75% supported", "least support, %"]
    print(tabulate(rows, headers, floatfmt=".1f"), end="\n\n")


def time_list(count, upright):
    """A whole command on so many random cartons, in seconds: wall, processor, and solving alone."""
    rows = (f"c{at},{x},{y},{z}\n" for at, (x, y, z) in enumerate(cartons(count)))
    spec = f"1200x800x1500:cartons.csv:upright={upright}"
    command = [sys.executable, "-m", "qapbench", f"instances={spec}", "output=out"]
    with TemporaryDirectory() as folder:
        Path(folder, "cartons.csv").write_text("name,length,width,height\n" + "".join(rows))
        began, used = time.perf_counter(), children_seconds()
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        wall, processor = time.perf_counter() - began, children_seconds() - used
        if len(list(Path(folder).glob("out/layouts/*.json"))) != count:
            raise AssertionError(f"not all of {count} cartons have their coordinates")
        return wall, processor, read_runs(Path(folder, "out"))["cpu_seconds"].sum()


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def long_lists():
    unit, rows = unit_of_time(), []
    for count in 1_000, 10_000:
        for upright in "false", "true":
            times = time_list(count, upright)
            rows.append([count, upright, times[0], *(each / unit for each in times), count // 100])
    headers = ["cartons", "upright", "seconds", "in U", "processor, U", "solving, U", "limit, U"]
    print(tabulate(rows, headers, floatfmt=".1f"), f"U is {unit:.2f} s", sep="\n", end="\n\n")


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
    supports()
    long_lists()


if __name__ == "__main__":
    main()
