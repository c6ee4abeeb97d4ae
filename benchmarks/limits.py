"""How closely each strategy keeps a time limit, and how soon it feels Ctrl-C, at n = 256."""

import signal
import threading
import time

from tabulate import tabulate

from qapbench import Instance, generate, load, solve
from qapbench.qap.solvers import STRATEGIES


def floats():
    whole = generate("euclidean", 256)
    return Instance(whole.flow / 7, whole.distance / 3)


def overrun(make, solver, seconds):
    """On a new instance, so that preparing the kernel counts too."""
    instance, began = make(), time.perf_counter()
    solve(instance, solver, seed=0, seconds=seconds)
    return time.perf_counter() - began - seconds


def reaction(instance, solver, after=0.13):
    main_thread, began = threading.main_thread().ident, time.perf_counter()
    threading.Timer(after, signal.pthread_kill, (main_thread, signal.SIGINT)).start()
    try:
        solve(instance, solver, seed=0, seconds=10)
        time.sleep(10)  # it ended by itself
    except KeyboardInterrupt:
        return time.perf_counter() - began - after


def main():
    makers, rows = [lambda: load("tai256c"), floats], []
    for solver in STRATEGIES.names():
        solve(load("nug12"), solver, iterations=1)
        worst = max(overrun(make, solver, s) for make in makers for s in (0.01, 0.05, 0.2))
        rows.append([solver, 1e3 * worst, 1e3 * max(reaction(make(), solver) for make in makers)])
    print(
        tabulate(rows, ["n = 256", "worst overrun, ms", "Ctrl-C, ms"], floatfmt=".1f"), end="\n\n"
    )
