import re
from itertools import permutations

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from qapbench.qap.scipy_interface import quadratic_assignment
from tests.patience.generous_limits import PATIENCE

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore:.*(rng option|global RNG|RandomState).*:Warning"
)
METHODS = ["faq", "2opt", "auto", "tabu"]
MATCH = [[1, 4], [3, 0], [4, 5]]


def matrices(n, seed=0):
    """Without diagonals, which SciPy's FAQ relaxes and ours takes as they are."""
    return np.random.default_rng(seed).normal(size=(2, n, n)) * (1 - np.eye(n))


def ours(a, b, method="auto", **options):
    quick = {"iterations": 300} if method == "tabu" else {}
    return quadratic_assignment(a, b, method, quick | options)


def score(a, b, p):
    return sum(a[i][j] * b[p[i]][p[j]] for i in range(len(p)) for j in range(len(p)))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("faq", {}),
        ("FAQ", {"maximize": True}),
        ("faq", {"partial_match": MATCH}),
        ("faq", {"partial_match": MATCH[::-1], "shuffle_input": True, "maximize": True}),
        ("faq", {"maxiter": 3}),
        ("faq", {"tol": 0.2}),
        ("faq", {"P0": "randomized", "maxiter": 2}),
        ("faq", {"P0": np.roll(np.eye(12), 1, axis=0) * 0.4 + 0.05}),
        ("faq", {"P0": np.roll(np.eye(9), 2, axis=0) * 0.1 + 0.1, "partial_match": MATCH}),
        ("2opt", {}),
        ("2opt", {"maximize": True, "partial_match": MATCH}),
        ("2opt", {"partial_guess": [[0, 7], [2, 1]], "partial_match": MATCH}),
    ],
)
def test_scipys_methods_take_scipys_steps(method, options, seed):
    a, b = matrices(12, seed)
    # From 1.18, SciPy makes another stream of an integer seed, so only a generator is shared.
    rng = int if np.lib.NumpyVersion(scipy.__version__) < "1.18.0" else np.random.default_rng
    expected = scipy.optimize.quadratic_assignment(a, b, method, options | {"rng": rng(seed)})
    result = quadratic_assignment(a, b, method, options | {"rng": rng(seed)})
    assert type(result) is type(expected)
    assert result.col_ind.tolist() == expected.col_ind.tolist()
    assert (result.fun, result["nit"]) == (pytest.approx(expected.fun), expected.nit)


def test_faq_keeps_a_permutation_on_its_way_that_is_cheaper_than_scipys_last():
    def gain(a, b):
        return scipy.optimize.quadratic_assignment(a, b, "faq").fun - ours(a, b, "faq").fun

    gains = [gain(*matrices(12, seed)) for seed in range(40)]
    assert min(gains) > -1e-9
    assert max(gains) > 1e-3


@pytest.mark.parametrize("method", ["auto", "tabu"])
@pytest.mark.parametrize("best", [min, max])
@pytest.mark.parametrize("match", [[], [[4, 1], [0, 2]]])
def test_our_methods_find_the_optimum(method, best, match):
    a, b = np.random.default_rng(1).integers(-9, 10, (2, 6, 6))
    allowed = (p for p in permutations(range(6)) if all(p[i] == j for i, j in match))
    result = ours(a, b, method, maximize=best is max, partial_match=match, rng=0)
    assert result.fun == score(a, b, result.col_ind) == best(score(a, b, p) for p in allowed)
    assert all(result.col_ind[i] == j for i, j in match)


def test_the_default_takes_the_options_of_scipys_default_and_does_better():
    a, b = matrices(20)
    options = {"P0": "randomized", "shuffle_input": True, "maxiter": 9, "tol": 0.01, "rng": 1}
    assert ours(a, b, **options).fun < scipy.optimize.quadratic_assignment(a, b, "faq", options).fun


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", [int, np.int8, np.random.default_rng, np.random.RandomState, None])
def test_each_form_of_rng_repeats(method, form):
    def result(seed):
        np.random.seed(seed)  # noqa: NPY002
        options = {"faq": {"P0": "randomized"}, "auto": {"iterations": 3}, "2opt": {}}
        options = options.get(method, {"iterations": 3}) | {"rng": form and form(seed)}
        return quadratic_assignment(*matrices(15), method, options).col_ind.tolist()

    assert result(1) == result(1)
    assert method == "auto" or result(1) != result(2)


def test_the_default_repeats_since_it_does_not_look_at_the_clock():
    first, second = (ours(*matrices(25), rng=5) for _ in range(2))
    assert (first.nit, first.col_ind.tolist()) == (second.nit, second.col_ind.tolist())


@pytest.mark.parametrize("method", METHODS)
def test_sizes_that_leave_no_choice(method):
    for a, match in ((np.empty((0, 0)), None), (3, None), (np.eye(2), [[0, 1], [1, 0]])):
        expected = scipy.optimize.quadratic_assignment(a, a, options={"partial_match": match})
        result = ours(a, a, method, partial_match=match)
        assert result.col_ind.tolist() == expected.col_ind.tolist()
        assert result.col_ind.dtype == expected.col_ind.dtype
        assert (result.fun, type(result.fun), result.nit) == (
            expected.fun,
            type(expected.fun),
            expected.nit,
        )


@pytest.mark.parametrize("method", METHODS)
def test_matches_hold_in_any_order(method):
    a, b = matrices(4)
    for match in ([[2, 0], [0, 3], [3, 1], [1, 2]], [[3, 1], [2, 0], [0, 3]]):
        result = ours(a, b, method, partial_match=match)
        assert result.col_ind.tolist() == [3, 2, 0, 1]
        assert result.fun == pytest.approx(score(a, b, [3, 2, 0, 1]))


@pytest.mark.parametrize("method", ["2opt", "auto", "tabu"])
def test_a_guess_in_any_order_is_never_worsened_and_yields_to_a_match(method):
    a, b = matrices(14)
    best = ours(a, b, rng=0)
    guess = np.column_stack([range(14), best.col_ind])[::-1]
    limit = {"2opt": {}, "auto": {"iterations": 1, "shuffle_input": True}}
    limit = limit.get(method, {"iterations": 1})
    assert ours(a, b, method, partial_guess=guess, **limit).fun <= best.fun
    match = [[0, best.col_ind[1]]]
    result = ours(a, b, method, partial_guess=guess, partial_match=match, **limit)
    assert result.col_ind[0] == best.col_ind[1]
    assert sorted(result.col_ind) == list(range(14))


def test_stop_rules_and_parameters_are_options():
    a, b = matrices(10)
    assert ours(a, b, "tabu", iterations=17, tenure="cubic").nit == 17
    assert ours(a, b, "faq", starts=20, rng=0).fun < ours(a, b, "faq").fun
    goal = ours(a, b, "faq", maximize=True).fun
    reached = ours(a, b, "descent", maximize=True, target=goal, iterations=10**5, rng=0)
    assert reached.fun >= goal - 1e-9
    assert reached.nit < 10**5
    assert ours(a, b, seconds=0).nit == 0
    assert 0 < ours(a, b, seconds=PATIENCE, target=ours(a, b, rng=0).fun, rng=1).nit < 10**6
    with pytest.raises(ValueError, match="tenure must be uniform, cubic"):
        ours(a, b, "tabu", tenure="long")


@pytest.mark.parametrize(
    ("convert", "kind"),
    [
        (np.ndarray.tolist, np.int64),
        (scipy.sparse.csr_array, np.int64),
        (lambda m: m.astype(np.uint8), np.int64),
        (lambda m: m.astype(np.float32), np.float64),
    ],
)
def test_any_matrix_is_summed_in_64_bits(convert, kind):
    a, b = np.random.default_rng(0).integers(0, 200, (2, 5, 5))
    result = ours(convert(a), convert(b), maximize=True)
    assert result.fun == max(score(a, b, p) for p in permutations(range(5)))
    assert type(result.fun) is kind
    assert ours(a * 10**9, b * 10**9, maximize=True).fun == pytest.approx(int(result.fun) * 1e18)


EYE = np.eye(3)


@pytest.mark.parametrize(
    ("a", "b", "method", "options"),
    [
        (EYE[:2], EYE, "faq", {}),
        (EYE, EYE[:2], "faq", {}),
        (np.ones((3, 3, 3)), EYE, "faq", {}),
        (EYE, np.eye(4), "faq", {}),
        *(
            (EYE, EYE, method, {name: table})
            for method, name in (("faq", "partial_match"), ("2opt", "partial_guess"))
            for table in (
                *(np.zeros(shape) for shape in ((4, 2), (2, 3), (2, 2, 2), (2, 2))),
                [[-1, 0]],
                [[0, 3]],
            )
        ),
        *((EYE, EYE, "faq", {"P0": p}) for p in ("random", np.eye(2), EYE / 2, 2 * EYE - 1 / 3)),
        *((EYE, EYE, "faq", bad) for bad in ({"maxiter": 0}, {"maxiter": 1.5}, {"tol": 0})),
    ],
)
def test_errors_are_scipys(a, b, method, options):
    with pytest.raises((ValueError, TypeError)) as expected:
        scipy.optimize.quadratic_assignment(a, b, method, options)
    for name in (method, "auto"):
        with pytest.raises(expected.type, match=re.escape(str(expected.value))):
            quadratic_assignment(a, b, name, options)


def test_other_mistakes_are_value_errors_too():
    with pytest.raises(ValueError, match="did you mean 2opt"):
        ours(EYE, EYE, "2-opt")
    with pytest.raises(ValueError, match="cannot be used to seed"):
        ours(EYE, EYE, rng="seven")
    with pytest.raises(ValueError, match=r"B\[0, 0\] is NaN"):
        ours(EYE, EYE * np.nan)


@pytest.mark.parametrize("method", METHODS)
def test_unknown_options_warn_at_the_callers_line_and_options_stay_as_they_were(method):
    options = {"colour": 1, "rng": 0} | ({"iterations": 5} if method == "tabu" else {})
    before = dict(options)
    with pytest.warns(scipy.optimize.OptimizeWarning, match="solver options: colour$") as caught:
        quadratic_assignment(EYE, EYE, method, options)
    assert caught[0].filename == __file__
    assert options == before
