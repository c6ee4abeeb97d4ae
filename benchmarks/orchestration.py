"""What the runner costs.

Whole commands make, store and report tiny runs, and then find them all stored and report them
again. The cost of a run is the slope between the two sizes, and includes the solver's own time.
"""

import os
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

SIZES = (10_000, 100_000)
TINY = ("solver=tabu", "instances=[tai12a]", "stop.iterations=1")


def measure(*words):
    """The seconds and the peak megabytes of one command."""
    command = [sys.executable, "-m", "qapbench", *TINY, *words]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - began, usage.ru_maxrss * unit / 1e6


def main():
    print(f"{'runs':>8} {'first, s':>10} {'resumed, s':>12} {'peak, MB':>10}")
    rows = []
    for size in SIZES:
        with TemporaryDirectory() as folder:
            words = f"repeats={size}", f"output={folder}"
            (first, peak), (again, peak_again) = measure(*words), measure(*words)
        rows.append((first, again, max(peak, peak_again)))
        print(f"{size:>8,} {first:>10.1f} {again:>12.1f} {rows[-1][2]:>10.0f}")

    small, large = rows
    figures = [
        ("milliseconds a run", 1000 * (large[0] - small[0]) / (SIZES[1] - SIZES[0]), 1),
        ("ratio of the times", sum(large[:2]) / sum(small[:2]), 12),
        ("peak megabytes", large[2], 1000),
    ]
    for name, value, limit in figures:
        print(f"{name}: {value:.3g} (limit {limit}){'' if value <= limit else ', MISSED'}")
    print(flush=True)
