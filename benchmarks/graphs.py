"""`auto` on large instances, on one core: sparse graphs on a grid beside Scotch, and a dense one.

Tuning used the seeds from 100 up, and these instances have seeds from 0.
"""

import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import numpy as np
from tabulate import tabulate

from benchmarks.baseline import unit_of_time
from benchmarks.memory import peak_megabytes
from benchmarks.relabelled import relabelled_run
from qapbench import generate, solve
from qapbench.qap.data.instance import compact_matrices

SEEDS = range(3)
GRAPHS = [(kind, (side, side)) for kind in ("mesh", "delaunay") for side in (32, 64)]
GRAPHS += [("mesh", (20, 90)), ("mesh", (12, 12, 12))]


def ours(kind, shape, seed, seconds):
    """The mean length of an edge, and the peak memory."""
    instance = generate(kind, np.prod(shape), seed, shape=shape)
    cost = relabelled_run(instance, seed, seconds).cost
    return cost / np.count_nonzero(compact_matrices(instance)[0]), peak_megabytes()


def scotchs(kind, shape, seed):
    """The mean length of an edge, and the seconds. Scotch may put two nodes in one cell."""
    flow, _ = compact_matrices(generate(kind, np.prod(shape), seed, shape=shape))
    partners = [np.flatnonzero(row).tolist() for row in flow]
    lines = ["0", f"{len(flow)} {np.count_nonzero(flow)}", "0 000"]
    lines += [" ".join(map(str, [len(row), *row])) for row in partners]
    with tempfile.TemporaryDirectory() as folder:
        graph, target, mapping = (Path(folder, name) for name in ("a.grf", "a.tgt", "a.map"))
        graph.write_text("\n".join(lines) + "\n")
        target.write_text(f"mesh{len(shape)}D {' '.join(map(str, shape))}\n")
        began = time.perf_counter()
        subprocess.run(["scotch_gmap", "-b0", "-cbq", graph, target, mapping], check=True)
        seconds = time.perf_counter() - began
        cells = np.array(sorted(np.loadtxt(mapping, int, skiprows=1).tolist()))[:, 1]
    points = np.array(np.unravel_index(cells, shape, order="F")).T
    first, second = np.nonzero(flow)
    return np.abs(points[first] - points[second]).sum(axis=1).mean(), seconds


def sparse():
    """Each run has a fresh process, so that its peak memory is its own."""
    rows, unit = [], unit_of_time()
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for kind, shape in GRAPHS:
            runs = [pool.submit(ours, kind, shape, seed, 2 * unit).result() for seed in SEEDS]
            lengths, peaks = zip(*runs, strict=True)
            rows.append([f"{kind} {shape}", mean(lengths), max(lengths), round(max(peaks))])
            if shutil.which("scotch_gmap"):
                lengths, seconds = zip(*(scotchs(kind, shape, s) for s in SEEDS), strict=True)
                rows[-1] += [mean(lengths), mean(seconds) / unit]
    headers = [f"2 U = {2 * unit:.2f} s", "edge length", "worst", "MB", "Scotch", "its time, U"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n", flush=True)


def dense():
    rows = []
    for kind, n in ("uniform", 3000), ("grid", 3000), ("euclidean", 3000), ("uniform", 5000):
        instance, rng = generate(kind, n), np.random.default_rng(0)
        began = time.perf_counter()
        cost = solve(instance, seed=0, seconds=1).cost
        took = time.perf_counter() - began
        random = np.array([instance.cost(rng.permutation(n)) for _ in range(8)])
        below = random.mean() - cost
        rows.append([f"{kind} {n}", took, 100 * below / random.mean(), below / random.std(ddof=1)])
    headers = ["a 1 s limit", "took, s", "% below a random permutation", "in its deviations"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n", flush=True)


def main():
    sparse()
    dense()
