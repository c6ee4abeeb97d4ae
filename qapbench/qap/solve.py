"""`qapbench.solve`: one run of one strategy, from a user's arguments."""

import logging
import os
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from numpy.typing import ArrayLike

from qapbench.core.run import Trial, seed_or_fresh
from qapbench.core.stop import Stop
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.load import as_instance
from qapbench.qap.plugins import Solver, resolve
from qapbench.qap.search.result import Result
from qapbench.qap.search.run import ended_unsearched, run

# The default of `forbidden`. It is not None, as a plug-in may take None for its own `forbidden`.
_NOT_GIVEN: Mapping[Any, Any] = MappingProxyType({})


def solve(
    instance: Instance | str | os.PathLike[str],
    solver: Solver = "auto",
    *,
    seed: int | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    target: int | float | str | None = None,
    start: ArrayLike | Mapping[Any, int | str] | None = None,
    fixed: Mapping[Any, int | str] | None = None,
    forbidden: Mapping[Any, Any] | None = _NOT_GIVEN,
    **parameters: Any,
) -> Result:
    """Search for an assignment of low cost.

    The search ends at the first of `seconds`, `iterations` and `target` that it reaches. With
    none of them, most strategies search for one second, and `exact` for up to a minute. A target
    may be out of reach, so a target alone comes with a limit of one minute. These default limits
    do not apply to a strategy that has :doc:`a fixed amount of work </solving>`, such as `head`.

    Parameters
    ----------
    instance : Instance, str or os.PathLike
        The instance, or a name or path that :func:`load` accepts.
    solver : str, callable or list of str, default "auto"
        The name of a :doc:`strategy </strategies>`, or a :doc:`plug-in </study>`: a function or
        class, a string such as `"module:function"` or `"file.py:function"`, or the words of a
        command.
    seed : int, optional
        The seed of the random numbers, from 0 up. A seed and an iteration limit give the same
        result every time. By default a seed is drawn afresh.
    seconds : float, optional
        The limit on elapsed time.
    iterations : int, optional
        The limit on iterations, in the strategy's own unit.
    target : int, float or "best_known", optional
        A cost that is low enough to end the search. `"best_known"` stands for the instance's
        best-known cost.
    start : array_like or mapping, optional
        A permutation to begin from, or `{facility: location}` for every facility. The result is
        never worse than it.
    fixed : mapping, optional
        The facilities that may not move, as `{facility: location}`. Here, in `start` and in
        `forbidden`, an integer is an index from 0, and a string is a label.
    forbidden : mapping, optional
        Where facilities may not go, as `{facility: [locations]}`.
    **parameters
        The strategy's own parameters.

    Returns
    -------
    Result
        The best permutation found, with its cost and the trace of improvements.

    Raises
    ------
    ValueError
        If the instance or the strategy is unknown, if an argument or a parameter is invalid, or if
        the constraints cannot all hold.

    Examples
    --------
    >>> import qapbench
    >>> qapbench.solve("tai12a", seed=1, iterations=20_000).cost
    224416

    Tabu search with one of its parameters, and with facility 0 held at location 3:

    >>> result = qapbench.solve(
    ...     "tai12a", "tabu", tenure="cubic", fixed={0: 3}, seed=1, iterations=2000
    ... )
    >>> int(result.permutation[0])
    3
    """
    instance = as_instance(instance, "solve")
    strategy = resolve(solver)
    if forbidden is _NOT_GIVEN:
        forbidden = None
    elif strategy.open_ended or "forbidden" in strategy.parameters:
        parameters, forbidden = parameters | {"forbidden": forbidden}, None
        logging.getLogger(__name__).warning(
            f"{strategy.name} takes forbidden as a parameter of its own, so solve passes it on, "
            "and does not enforce it as a constraint"
        )
    stop = Stop.checked(seconds, iterations, target, best_known=instance.best_known)
    seed = seed_or_fresh(seed, "solve")
    trial = Trial(strategy.validate(parameters), stop, seed)
    result, _ = run(instance, strategy, trial, start=start, fixed=fixed, forbidden=forbidden)
    if ended_unsearched(result, strategy, stop):
        logging.getLogger(__name__).warning(
            f"{instance.name}: the time ran out before {strategy.name} could search, so the answer "
            "is only its starting point; allow more seconds"
        )
    return result
