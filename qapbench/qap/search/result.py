"""What a search found."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from qapbench.qap.data.instance import Permutation


@dataclass(frozen=True, eq=False)
class Result:
    """The best assignment that a search found, as :func:`solve` returns it.

    Attributes
    ----------
    permutation : numpy.ndarray
        The 0-based location of each facility.
    cost : int or float
        The cost of that permutation, computed from the instance's own numbers.
    iterations : int
        The iterations made. Each :doc:`strategy </strategies>` has its own unit, such as a swap
        or a descent.
    seconds : float
        The elapsed time of the search.
    trace : numpy.ndarray
        The improvements in order, as a structured array with the fields `iteration`, `seconds`
        and `cost`.
    lower_bound : int, float or None
        A cost that no permutation is below, if the search has proved one. `exact` does, alone or
        as a member of a `portfolio`. Otherwise it is None.
    optimal : bool
        Whether the permutation is proved optimal, which it is if `lower_bound` equals its cost.
    seconds_by_method : dict or None
        How long `auto` spent on each of its methods. It is None unless `auto` made the whole run.
    found_by : str or None
        The method of `auto` that first reached the answer, or None if none improved on the start.

    Examples
    --------
    >>> import qapbench
    >>> result = qapbench.solve("tai12a", "tabu", seed=1, iterations=2000)
    >>> result.permutation
    array([ 7,  0,  5,  1, 10,  9,  2,  4,  8,  6, 11,  3])
    >>> result.cost, result.iterations
    (224416, 2000)
    >>> int(result.trace["cost"][-1])
    224416
    """

    permutation: Permutation
    cost: int | float
    iterations: int
    seconds: float
    trace: NDArray[Any] = field(repr=False)
    lower_bound: int | float | None = None
    optimal: bool = False
    seconds_by_method: dict[str, float] | None = field(default=None, repr=False)
    found_by: str | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """An empty account is left out, so that a plug-in holding a result keeps its revision."""
        unset = ("seconds_by_method", "found_by") if self.seconds_by_method is None else ()
        return {name: value for name, value in vars(self).items() if name not in unset}
