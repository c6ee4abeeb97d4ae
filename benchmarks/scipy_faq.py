"""The costs that `quadratic_assignment` finds, against those of SciPy's FAQ. Nothing is timed."""

import numpy as np
import scipy.optimize
from tabulate import tabulate

from qapbench import load, quadratic_assignment
from qapbench.qap.io.catalogue.entries import qaplib

CASES, N = 100, 20


def random_matrices(diagonals):
    """Floats, so that there are no ties."""
    kept = 1 if diagonals else 1 - np.eye(N)
    return [np.random.default_rng(seed).random((2, N, N)) * kept for seed in range(CASES)]


def qaplib_matrices():
    names = [name for name, entry in qaplib().items() if entry.n <= 64 and entry.best_known > 0]
    return [(instance.flow, instance.distance) for instance in map(load, names)]


def tally(cases, method):
    """How often our cost is lower than SciPy's, equal to it, and higher."""
    ours = np.array([quadratic_assignment(a, b, method, {"rng": 0}).fun for a, b in cases])
    theirs = np.array([scipy.optimize.quadratic_assignment(a, b).fun for a, b in cases])
    signs = np.sign(ours - theirs) * ~np.isclose(ours, theirs, rtol=1e-12)
    return [np.count_nonzero(signs == sign) for sign in (-1, 0, 1)]


def main():
    groups = {
        "random, zero diagonals": random_matrices(diagonals=False),
        "random, with diagonals": random_matrices(diagonals=True),
        "QAPLIB up to n = 64": qaplib_matrices(),
    }
    rows = [
        [title, len(cases), method, *tally(cases, method)]
        for method in ("faq", "auto")
        for title, cases in groups.items()
    ]
    headers = [f"against SciPy {scipy.__version__}", "cases", "method", "lower", "equal", "higher"]
    print(tabulate(rows, headers), end="\n\n", flush=True)
