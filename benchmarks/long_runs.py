"""The answers of `auto` along runs of 15 U, on the 21 hardest instances of QAPLIB."""

import numpy as np

from benchmarks.baseline import unit_of_time
from qapbench import load, solve
from qapbench.qap.io.load import expand

HARDEST = expand("hardest")
LARGE_AND_STRUCTURED = ["tai80b", "tai100b", "tai150b", "tho150"]
SEEDS = range(3)
UNITS = 15
MOMENTS = {"1/15": 1 / 15, "1/5": 1 / 5, "1/2": 1 / 2, "end": np.inf}


def progress(instance, seed, seconds):
    """The gap in % at each moment, and the share of the time at which the last gain came."""
    trace = solve(instance, seed=seed, seconds=seconds).trace
    costs = [trace["cost"][trace["seconds"] <= share * seconds][-1] for share in MOMENTS.values()]
    gaps = [100 * (cost / instance.best_known - 1) for cost in costs]
    return [*gaps, trace["seconds"][-1] / seconds]


def show(title, row):
    gaps = "".join(f"{gap:8.3f}" for gap in row[:-1])
    print(f"{title:10}{gaps}{row[-1]:12.2f}", flush=True)


def main():
    seconds, rows = UNITS * unit_of_time(), {}
    print(f"auto, {UNITS} U = {seconds:.1f} s: the mean gap in % after each share of the time")
    print(f"{'':10}{''.join(f'{moment:>8}' for moment in MOMENTS)}{'last gain':>12}", flush=True)
    for name in HARDEST:
        rows[name] = np.mean([progress(load(name), seed, seconds) for seed in SEEDS], axis=0)
        show(name, rows[name])
    show("mean", np.mean(list(rows.values()), axis=0))
    gap = np.mean([rows[name][list(MOMENTS).index("1/5")] for name in LARGE_AND_STRUCTURED])
    print(f"{', '.join(LARGE_AND_STRUCTURED)} after 1/5: {gap:.3f}", end="\n\n", flush=True)
