"""Turns a method's name and options into a run."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from qapbench._kernels.search import Search
from qapbench._kernels.swap.table import TableHandle
from qapbench.core.errors import unknown
from qapbench.core.run import Trial
from qapbench.core.stop import Stop
from qapbench.core.strategy import Strategy
from qapbench.qap.data.instance import Instance, Permutation
from qapbench.qap.plugins import names, resolve
from qapbench.qap.scipy_interface.arguments import Matching, Random, pairs
from qapbench.qap.scipy_interface.relaxation import FAQ_OPTIONS, Relaxation
from qapbench.qap.search.numerics.model import model_of
from qapbench.qap.search.run import run
from qapbench.qap.solvers import STRATEGIES

Method = Callable[[], tuple[Permutation, int]]
"""Gives `col_ind` and `nit`."""

_LIMITS = ("seconds", "iterations", "target")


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
    if folded == "faq" and options.keys().isdisjoint([*_LIMITS, *strategy.parameters]):
        relaxation = Relaxation(matching, rng, options)
        single = Strategy(folded, relaxation.descend, {}, revision="", ends=True)
        return lambda: _run(matching, single, Trial({}, Stop(), 0), relaxation.columns)
    return _search(strategy, matching, rng, options)


def default_iterations(n: int) -> int:
    """The work of `auto` with no stop rule. An iteration takes time in proportion to n²."""
    return max(min(100 * n**2, 10**9 // max(n, 1) ** 2), n)


def _search(strategy: Strategy, matching: Matching, rng: Random, options: dict[str, Any]) -> Method:
    stop = Stop.checked(*(options.pop(key, None) for key in _LIMITS))
    if matching.maximize and stop.target is not None:
        stop = replace(stop, target=-stop.target)
    by_default = strategy.name == "auto" and stop == Stop()
    tuned = strategy.name in ("auto", "faq") and not FAQ_OPTIONS.isdisjoint(options)
    columns = np.arange(matching.n)
    if by_default or tuned:
        relaxation = Relaxation(matching, rng, options)
        strategy, columns = _after(relaxation, strategy), relaxation.columns
        if by_default:
            stop = Stop(iterations=relaxation.steps + default_iterations(len(matching.free_rows)))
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
