"""Turns a method's name and options into a run."""

import operator
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.swap.table import TableHandle
from qapbench.core.errors import unknown
from qapbench.core.run import Trial
from qapbench.core.stop import STOP_KEYS, Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.analysis.structure import is_matching
from qapbench.qap.data.instance import Instance, Matrix, Permutation
from qapbench.qap.methods.frank_wolfe import STEPS, TOLERANCE, descend_from
from qapbench.qap.plugins import names, resolve
from qapbench.qap.scipy_interface.arguments import Matching, Random, pairs, require
from qapbench.qap.search.numerics.model import model_of
from qapbench.qap.search.run import run
from qapbench.qap.solvers import STRATEGIES

Method = Callable[[], tuple[Permutation, int]]
"""Gives `col_ind` and `nit`."""

_FAQ_OPTIONS = frozenset({"P0", "shuffle_input", "maxiter", "tol"})
_MOST_STEPS = 2**31 - 1
_LEAST_FOR_GRAPHS = 4000  # iterations, which softassign needs however large the graphs
_BALANCING_PASSES = 100


class Relaxation:
    """One Frank-Wolfe descent. It takes SciPy's options for FAQ out of `options`."""

    def __init__(self, matching: Matching, rng: Random, options: dict[str, Any]) -> None:
        self.steps = min(operator.index(options.pop("maxiter", STEPS)), _MOST_STEPS)
        self.tolerance = options.pop("tol", TOLERANCE)
        require(self.steps > 0, "'maxiter' must be a positive integer")
        require(self.tolerance > 0, "'tol' must be a positive float")
        free = matching.free_columns
        given = options.pop("P0", "barycenter")
        self._point = _first_point(given, len(free), rng)
        self.columns = np.arange(matching.n)
        """The order of B's nodes, which decides ties."""
        if options.pop("shuffle_input", False):
            self.columns[free] = rng.permutation(free)
            if self._point is not None and not isinstance(given, str):
                # The columns of a given P0 stand for B's nodes, so they are shuffled with them.
                self._point = self._point.take(np.searchsorted(free, self.columns[free]), axis=1)

    def descend(self, search: Search) -> None:
        descend_from(search, self._point, self.steps, self.tolerance)


def _first_point(given: Any, size: int, rng: Random) -> Matrix | None:
    """The doubly stochastic matrix that the option P0 asks for, or None for the barycentre."""
    if isinstance(given, str):
        require(given in ("barycenter", "randomized"), "Invalid 'P0' parameter string")
        if given == "barycenter" or size == 0:
            return None
        return (_balanced(rng.uniform(size=(size, size))) + 1 / size) / 2
    point = np.atleast_2d(np.array(given, dtype=float, order="C"))
    require(point.shape == (size, size), "`P0` matrix must have shape m' x m', where m'=n-m")
    balanced = all(np.allclose(point.sum(axis), 1) for axis in (0, 1))
    require(balanced and (point >= 0).all(), "`P0` matrix must be doubly stochastic")
    return point


def _balanced(matrix: Matrix) -> Matrix:
    """Made doubly stochastic by scaling columns and rows in turn (Sinkhorn and Knopp)."""
    for _ in range(_BALANCING_PASSES):
        matrix /= matrix.sum(axis=1, keepdims=True)
        if np.allclose(sums := matrix.sum(axis=0), 1):
            break
        matrix /= sums
    return matrix


def method_for(name: str, matching: Matching, rng: Random, options: dict[str, Any]) -> Method:
    """Checks the options that the method knows, and takes them out of `options`."""
    folded = str(name).lower()
    if folded == "2opt":
        start = matching.completed(_guess(matching, options), rng.permutation)
        return lambda: two_opt(matching.instance(), start, matching.free_rows)
    if folded in STRATEGIES.names():
        strategy = STRATEGIES[folded]
    elif name in names():
        strategy = resolve(name)
    else:
        raise unknown("method", name, ["2opt", *names()])
    if folded == "faq" and options.keys().isdisjoint([*STOP_KEYS, *strategy.parameters]):
        relaxation = Relaxation(matching, rng, options)
        single = Strategy(folded, relaxation.descend, {}, revision="", ends=True)
        return lambda: _run(matching, single, Trial({}, Stop(), 0), relaxation.columns)
    return _search(strategy, matching, rng, options)


def default_iterations(n: int) -> int:
    """The work of `auto` with no stop rule. An iteration takes time in proportion to n²."""
    return max(min(100 * n**2, 10**9 // max(n, 1) ** 2), n)


def _search(strategy: Strategy, matching: Matching, rng: Random, options: dict[str, Any]) -> Method:
    stop = Stop.checked(*(options.pop(key, None) for key in STOP_KEYS))
    if matching.maximize and stop.target is not None:
        stop = replace(stop, target=-stop.target)
    by_default = strategy.name == "auto" and stop == Stop()
    tuned = strategy.name in ("auto", "faq") and not _FAQ_OPTIONS.isdisjoint(options)
    columns = np.arange(matching.n)
    if by_default or tuned:
        relaxation = Relaxation(matching, rng, options)
        strategy, columns = _after(relaxation, strategy), relaxation.columns
        if by_default:
            iterations = default_iterations(n := len(matching.free_rows))
            is_short = iterations < _LEAST_FOR_GRAPHS < n * n
            if is_short and is_matching(*model_of(matching.instance()).compact):
                iterations = _LEAST_FOR_GRAPHS
            stop = Stop(iterations=relaxation.steps + iterations)
    guess = _guess(matching, options)
    start = matching.completed(guess, rng.permutation) if guess else None
    known = [key for key in options if key in strategy.parameters or strategy.open_ended]
    parameters = strategy.validate({key: options.pop(key) for key in known})
    trial = Trial(parameters, stop, int.from_bytes(rng.bytes(8)))
    return lambda: _run(matching, strategy, trial, columns, start)


def _after(relaxation: Relaxation, strategy: Strategy) -> Strategy:
    """The strategy, started from the answer of the relaxation and within the same limits."""

    def both(search: Search, **parameters: Any) -> None:
        relaxation.descend(search)
        rest = search.fork(start=search.permutation)
        strategy.function(rest, **parameters)
        search.join([rest])

    return replace(strategy, function=both)


def _guess(matching: Matching, options: dict[str, Any]) -> dict[int, int]:
    return pairs("partial_guess", "entries", options.pop("partial_guess", None), matching.n)


def _run(
    matching: Matching,
    strategy: Strategy,
    trial: Trial,
    columns: Permutation,
    start: Permutation | None = None,
) -> tuple[Permutation, int]:
    """Runs with B's nodes in the order of `columns`, which keeps the matched ones in place."""
    start = None if start is None else np.argsort(columns)[start]
    fixed = matching.fixed or None
    result, _ = run(matching.instance(columns), strategy, trial, start=start, fixed=fixed)
    return columns[result.permutation], result.iterations


def two_opt(instance: Instance, start: Permutation, free: Permutation) -> tuple[Permutation, int]:
    """SciPy's 2-opt, move for move: the first improving swap in row order, until there is none.

    Only `free` facilities move. The count is SciPy's, which also pairs each facility with itself.
    """
    table, examined = TableHandle(model_of(instance)), 0
    table.load(start)
    while True:
        for u, v in combinations_with_replacement(free.tolist(), 2):
            examined += 1
            if u != v and table.delta(u, v) < 0:
                table.swap(u, v)
                break
        else:
            return table.permutation, examined
