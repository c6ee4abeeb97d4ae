"""`scipy.optimize.quadratic_assignment`, with our strategies among its methods."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from qapbench.qap.scipy_interface.arguments import Matching, generator
from qapbench.qap.scipy_interface.methods import method_for

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def quadratic_assignment(
    A: ArrayLike,  # noqa: N803
    B: ArrayLike,  # noqa: N803
    method: str = "auto",
    options: Mapping[str, Any] | None = None,
) -> "OptimizeResult[Any]":
    """Minimises the sum of `A * B[col_ind][:, col_ind]`, as SciPy's function of this name does.

    The result has `col_ind`, `fun` and `nit`. Every method takes the options `maximize`,
    `partial_match` and `rng`.

    - "faq" is one Frank-Wolfe descent, with `P0`, `shuffle_input`, `maxiter` and `tol`.
    - "2opt" is one descent by swaps, from a `partial_guess`.
    - "auto" takes all those options, and searches on from the answer of "faq". It makes a number
      of iterations that depends on the size alone, so the same `rng` gives the same result.
    - Any other name is a strategy of `solve`, and takes a `partial_guess`.

    All but "2opt" take `seconds`, `iterations`, `target` and the strategy's parameters as options.
    A run that the clock ends does not repeat exactly.
    """
    from scipy.optimize import OptimizeResult, OptimizeWarning

    given = dict(options or {})
    matching = Matching(A, B, given.pop("partial_match", None), bool(given.pop("maximize", False)))
    rng = generator(given.pop("rng", None))
    solver = method_for(method, matching, rng, given)
    if given:
        unused = ", ".join(map(str, given))
        warnings.warn(f"Unknown solver options: {unused}", OptimizeWarning, stacklevel=2)
    if len(matching.free_rows) > 1:
        col_ind, nit = solver()
    else:
        col_ind, nit = matching.completed({}, np.asarray), len(matching.free_rows)
    fun = matching.score(col_ind)
    return OptimizeResult(col_ind=col_ind, fun=fun, nit=nit)  # type: ignore[call-arg]
