"""`qapbench.plant.solve`: one search, from a user's arguments."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qapbench.core.errors import InputError
from qapbench.core.run import Trial, seed_or_fresh
from qapbench.core.stop import Stop
from qapbench.plant import cordeau
from qapbench.plant.keys import ALTERNATIVES, MAX_MOVES, amounts, spans
from qapbench.plant.load import load
from qapbench.plant.matrices import from_matrices
from qapbench.plant.plan import Plan
from qapbench.plant.run import STRATEGIES, from_text, run, verify
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.names import TableNumber, is_several
from qapbench.qap.io.load import as_instance
from qapbench.qap.solve import solve as solve_qap

_Amounts = ArrayLike | Mapping[Any, float] | os.PathLike[str] | None
_Pairs = Sequence[tuple[int | str, int | str, float]] | None


def solve(
    flow: ArrayLike | Instance | os.PathLike[str],
    distance: ArrayLike | None = None,
    linear: ArrayLike | None = None,
    sizes: _Amounts = None,
    capacities: _Amounts = None,
    fixed: Mapping[Any, Any] | None = None,
    forbidden: Mapping[Any, Any] | None = None,
    apart: _Pairs = None,
    near: _Pairs = None,
    current: ArrayLike | Mapping[Any, int | str] | os.PathLike[str] | None = None,
    max_moves: int | None = None,
    alternatives: int = 1,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Plan:
    """Find a plan of low cost that keeps every rule.

    Wherever a department or a location is named, an integer is an index from 0, and a string is a
    label. With no rules but `fixed` and `forbidden`, the plant is solved as :func:`qapbench.solve`
    would solve it.

    Parameters
    ----------
    flow : array_like, Instance, str or os.PathLike
        The flow from each of n departments to each other. Or an instance, or a name or path that
        :func:`qapbench.load` accepts, which then gives the other matrices too. Its tables may have
        more departments than locations.
    distance : array_like, optional
        The distance from each of m locations to each other. The diagonal holds the distance
        between two departments that share a location.
    linear : array_like, optional
        The cost of putting each department at each location, n by m.
    sizes : array_like, mapping, float, str or os.PathLike, optional
        The space that each department needs: in order, by name, one number for all, or
        :doc:`a table </layouts>`. It is 1 unless given.
    capacities : array_like, mapping, float, str or os.PathLike, optional
        The space that each location has, in the same forms. It is 1 unless given.
    fixed : mapping, optional
        Where departments must be, as `{department: location}`.
    forbidden : mapping, optional
        Where departments may not be, as `{department: [locations]}`.
    apart : sequence of tuple, optional
        Each `(department, department, distance)` must be at least that far apart, both ways.
    near : sequence of tuple, optional
        Each `(department, department, distance)` must be at most that far apart, both ways.
    current : array_like, mapping, str or os.PathLike, optional
        Today's layout: the locations in order, `{department: location}`, or a file. It may break
        the rules. Of two plans with one cost, that with fewer moves is preferred.
    max_moves : int, optional
        The most departments that may be elsewhere than in `current`.
    alternatives : int, default 1
        How many distinct plans to return. A plan's mirror image is not distinct from it.
    seconds : float, optional
        The limit on the search's time. With no limit here or on `iterations`, it is one second.
    iterations : int, optional
        The limit on iterations.
    seed : int, optional
        The seed of the random numbers. A seed and an iteration limit give the same plan every
        time. By default a seed is drawn afresh.

    Returns
    -------
    Plan
        The best plan found, with its alternatives.

    Raises
    ------
    ValueError
        If an argument is invalid; if the rules cannot all hold, with those that conflict; or if no
        plan was found.

    Examples
    --------
    Four departments in two halls, with the first two kept apart:

    >>> import qapbench.plant
    >>> flow = [[0, 9, 4, 0], [0, 0, 0, 5], [0, 0, 0, 1], [0, 0, 0, 0]]
    >>> plan = qapbench.plant.solve(
    ...     flow, [[0, 30], [30, 0]], sizes=[5, 2, 4, 3], capacities=[10, 6], apart=[(0, 1, 30)]
    ... )
    >>> plan.locations.tolist(), plan.cost, plan.optimal
    ([0, 1, 0, 1], 300, True)
    """
    rules = {
        "sizes": amounts("sizes", _plain(sizes)),
        "capacities": amounts("capacities", _plain(capacities)),
        "apart": spans("apart", _plain(apart)),
        "near": spans("near", _plain(near)),
        "current": _plain(current),
        "max_moves": MAX_MOVES.validate(max_moves, "solve"),
    }
    fixed, forbidden = _plain(fixed), _plain(forbidden)
    count, seed = ALTERNATIVES.validate(alternatives, "solve"), seed_or_fresh(seed, "solve")
    given: Any = os.fspath(flow) if isinstance(flow, os.PathLike) else flow
    if isinstance(given, str | Instance) == (distance is not None or linear is not None):
        raise InputError(
            "solve needs the flows and the distances, or else one instance, name or path"
        )
    is_cordeaus = isinstance(given, str) and cordeau.recognises(given)
    has_choices = isinstance(fixed, Mapping) and any(map(is_several, fixed.values()))
    has_rules = count > 1 or has_choices or any(rule is not None for rule in rules.values())
    if not (has_rules or is_cordeaus):
        instance = given if distance is None else Instance(given, distance, linear)
        limits: dict[str, Any] = {"seconds": seconds, "iterations": iterations, "seed": seed}
        instance = as_instance(instance, "solve")
        result = solve_qap(instance, fixed=fixed, forbidden=forbidden, **limits)
        plan = Plan(result.permutation[: instance.facilities], result.cost, bool(result.optimal))
        return replace(plan, alternatives=[plan], by_moves=[])

    options = rules | {
        "fixed": fixed,
        "forbidden": forbidden,
        "alternatives": count,
    }
    plant = load(
        given if distance is None else from_matrices("plant", given, distance, linear), options
    )
    trial = Trial({}, Stop.checked(seconds, iterations), seed)
    verify(plant, outcome := run(plant, STRATEGIES["auto"], trial))

    def plan_from(text: str) -> Plan:
        locations = from_text(text)
        return Plan(
            np.array(locations),
            cost := plant.cost(locations),
            outcome.columns["optimal"] and cost == outcome.cost,
        )

    plans = list(map(plan_from, outcome.details["alternatives"]))
    by_moves = [plan_from(text) if text else None for text in outcome.details["by_moves"]]
    return replace(plans[0], alternatives=plans, by_moves=by_moves)


def _plain(given: Any) -> Any:
    """Without NumPy and pandas. A table of one column, or of two, maps its labels to values."""
    if isinstance(given, os.PathLike):
        return os.fspath(given)
    if hasattr(given, "columns"):
        if given.shape[1] > 2:
            return _marked(given.itertuples(index=False))
        given = (given.set_index(given.columns[0]) if given.shape[1] == 2 else given).iloc[:, 0]
    if hasattr(given, "to_dict"):
        if not given.index.is_unique:
            raise InputError(
                f"the label {given.index[given.index.duplicated()][0]!r} appears twice"
            )
        return dict(zip(map(str, given.index), _marked(given), strict=True))
    if isinstance(given, list):
        return list(map(_plain, given))
    return given.tolist() if hasattr(given, "tolist") else given


def _marked(cell: Any) -> Any:
    if is_several(cell):
        return list(map(_marked, cell))
    return TableNumber(cell) if np.issubdtype(type(cell), np.integer) else cell
