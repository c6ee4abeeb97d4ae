"""The main job on two workers against one."""

import subprocess
import sys
import tempfile
import time
from statistics import median

from tabulate import tabulate

ROUNDS, REPEATS = 3, 12


def seconds(jobs):
    """Of the whole command, and of its runs: the same command again only starts and reports."""
    command = [sys.executable, "-m", "qapbench", "+experiment=drezner_table1", f"repeats={REPEATS}"]
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(2):
            began = time.perf_counter()
            subprocess.run([*command, f"jobs={jobs}"], cwd=folder, check=True, capture_output=True)
            times.append(time.perf_counter() - began)
    return times[0], times[0] - times[1]


def main():
    rounds = [(seconds(1), seconds(2)) for _ in range(ROUNDS)]
    rows = []
    for part, name in enumerate(["whole command", "its runs"]):
        pairs = [(one[part], two[part]) for one, two in rounds]
        rows.append([name, *map(median, zip(*pairs, strict=True)), median(a / b for a, b in pairs)])
    headers = [f"Table 1, {REPEATS} repeats", "one worker, s", "two, s", "ratio"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n")
