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
    """Solve a QAP through the interface of `scipy.optimize.quadratic_assignment`.

    It looks for the permutation `col_ind` that minimises the sum of
    `A * B[col_ind][:, col_ind]`. :doc:`/scipy` lists the differences from SciPy. For graphs of
    different sizes, with labels, layers or similar nodes, use :func:`match_graphs`.

    Parameters
    ----------
    A, B : array_like
        Square matrices of one size, such as flows and distances, or the adjacency matrices of two
        graphs.
    method : str, default "auto"
        How to search.

        - `"faq"` is one Frank-Wolfe descent. It returns the cheapest permutation that it met, so
          its result often differs from SciPy's, which is the one nearest to the descent's end. It
          takes SciPy's options `P0`, `shuffle_input`, `maxiter` and `tol`.
        - `"2opt"` is one descent by swaps. It takes a `partial_guess` to start from.
        - `"auto"` takes all those options, and searches on from the answer of `"faq"`. Its number
          of iterations depends on the size alone, so the same `rng` gives the same result.
        - Any other name is a strategy of :func:`solve`, and takes a `partial_guess`.
    options : dict, optional
        The method's own options, and these, which every method takes.

        - `maximize`: whether to look for the greatest sum rather than the least.
        - `partial_match`: pairs of a node of `A` and the node of `B` to which it is fixed.
        - `rng`: a seed or a NumPy random generator. The default is NumPy's global state.
          An integer gives the stream of SciPy 1.17, which later versions of SciPy changed.

        All methods but `"2opt"` also take `seconds`, `iterations`, `target` and the strategy's
        parameters. With any of those, `"faq"` becomes the strategy of that name, which restarts,
        and `"auto"` begins with the descent only if it is given an option of `"faq"`. A run that
        the clock ends does not repeat exactly.

    Returns
    -------
    scipy.optimize.OptimizeResult
        It holds the permutation `col_ind`, its sum `fun`, and the number of iterations `nit`.

    Raises
    ------
    ValueError
        If the method is unknown, or if a matrix or an option's value is invalid.

    Warns
    -----
    scipy.optimize.OptimizeWarning
        If the method does not know an option.

    Examples
    --------
    >>> from qapbench import quadratic_assignment
    >>> A = [[0, 5, 2], [5, 0, 3], [2, 3, 0]]
    >>> B = [[0, 15, 13], [15, 0, 8], [13, 8, 0]]
    >>> result = quadratic_assignment(A, B, options={"rng": 1})
    >>> result.col_ind, int(result.fun)
    (array([1, 2, 0]), 218)

    The greatest sum that leaves node 0 of `A` at node 0 of `B`:

    >>> options = {"maximize": True, "partial_match": [[0, 0]], "rng": 1}
    >>> int(quadratic_assignment(A, B, "2opt", options).fun)
    250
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
