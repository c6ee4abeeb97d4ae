"""The statistics, held to examples whose values are known."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from qapbench.report import ranks, significance
from qapbench.report.charts.difference import cliques
from qapbench.report.charts.target import profile_of, target_summary
from qapbench.report.intervals import t_interval, wilson_interval


@pytest.mark.parametrize(("hits", "runs"), [(81, 263), (0, 20), (1, 29), (120, 120)])
def test_wilson(hits, runs):
    expected = stats.binomtest(hits, runs).proportion_ci(method="wilson")
    assert wilson_interval(hits, runs) == pytest.approx(tuple(expected))


def test_student():
    # The mean is 3, its standard error the root of 1/2, and t(0.975, 4) = 2.7764.
    assert t_interval([1, 2, 3, 4, 5]) == pytest.approx((1.0368, 4.9632), abs=1e-4)
    assert np.isnan(t_interval([1])).all()


def test_holm():
    assert significance.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert significance.holm([0.6, 0.7]).tolist() == [1, 1]


def test_friedman():
    # Rank sums of 5, 8 and 11 give 12 / (4 * 3 * 4) * 210 - 3 * 4 * 4 = 4.5, and p = exp(-4.5 / 2).
    scores = pd.DataFrame([[1, 2, 3], [1, 2, 3], [2, 1, 3], [1, 3, 2]], columns=list("abc"))
    assert ranks.friedman(scores) == pytest.approx((4.5, np.exp(-2.25)))
    assert ranks.mean_ranks(scores)["mean_rank"].tolist() == [1.25, 2, 2.75]
    assert ranks.friedman(scores * 0) == (0, 1)


def test_wilcoxon_on_darwins_maize():
    # The rank sum is 24, and 1,352 of the 2^15 choices of sign are as extreme.
    differences = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75]
    (row,) = ranks.pairwise_tests(pd.DataFrame({"a": differences, "b": 0})).to_dict("records")
    assert (row["first"], row["wins"], row["losses"]) == ("b", 13, 2)
    assert row["p"] == pytest.approx(1352 / 2**15)


def test_tied_instances_do_not_make_five_wins_significant():
    for ties in 0, 9, 300:
        assert significance.signed_rank_test(np.array([1, 2, 3, 4, 5.0] + [0] * ties)) == 2 / 2**5
    assert significance.signed_rank_test(np.zeros(3)) == 1


@pytest.mark.parametrize("size", [3, 5, 8, 14])
def test_wilcoxon_with_ties_counts_every_choice_of_signs(size):
    differences = np.random.default_rng(size).integers(-2, 5, size).astype(float)
    untied = differences[differences != 0]
    midranks = stats.rankdata(np.abs(untied))
    sums = np.array(list(product([-1, 1], repeat=len(untied)))) @ midranks
    observed = np.sign(untied) @ midranks
    expected = np.mean(np.abs(sums) >= abs(observed))
    assert significance.signed_rank_test(differences) == pytest.approx(expected)
    assert significance.rank_biserial(differences) == pytest.approx(observed / midranks.sum())


@pytest.mark.parametrize("size", [199, 201])
def test_the_exact_and_the_approximate_wilcoxon_test_meet(size):
    differences = np.random.default_rng(0).normal(0.1, 1, size)
    expected = stats.wilcoxon(differences, method="exact").pvalue
    assert significance.signed_rank_test(differences) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("sizes", [(3, 3), (4, 7), (6, 6)])
def test_mann_and_whitney_with_ties_counts_every_split(sizes):
    rng = np.random.default_rng(sizes)
    first, second = rng.integers(0, 4, sizes[0]), rng.integers(1, 5, sizes[1])
    every = stats.PermutationMethod(n_resamples=np.inf)
    effect = np.mean([(a < b) + (a == b) / 2 for a, b in product(first, second)])
    expected = effect, stats.mannwhitneyu(first, second, method=every).pvalue
    assert significance.rank_sum_test(first, second) == pytest.approx(expected)
    assert significance.rank_sum_test([1] * 40, [1] * 40) == (0.5, 1)


def test_friedman_with_ties():
    # The rank sums are 3.5, 6 and 8.5, and two ties of two divide the statistic by 1 - 12 / 72.
    scores = pd.DataFrame([[1, 1, 3], [1, 2, 3], [1, 2, 2]], columns=list("abc"))
    assert ranks.friedman(scores)[0] == pytest.approx(((3.5**2 + 6**2 + 8.5**2) / 3 - 36) * 1.2)


def test_a_control_is_corrected_for_its_own_tests_alone():
    scores = pd.DataFrame({"a": 0.0, "b": range(1, 8), "c": range(2, 9), "d": range(3, 10)})
    assert ranks.control_tests(scores, "a")["p_holm"].tolist() == [3 * 2 / 2**7] * 3
    assert ranks.pairwise_tests(scores)["p_holm"].min() == 6 * 2 / 2**7


@pytest.mark.parametrize(("reached", "median"), [(4, 3), (3, 3), (2, np.nan)])
def test_the_median_time_of_an_even_count_lies_between_the_middle_two(reached, median):
    runs = {"instance": "a", "variant": "b", "target": 0, "reached": np.arange(4) < reached}
    summary = target_summary(pd.DataFrame(runs | {"seconds": [1, 2, 4, 8]}))
    assert summary["median_seconds"][0] == pytest.approx(median, nan_ok=True)


def test_a_bar_never_covers_a_pair_that_differs():
    pairs = pd.DataFrame({"first": list("aab"), "second": list("cdd"), "p_holm": [0.01, 0.01, 0.5]})
    assert cliques(list("abcd"), pairs) == [(0, 1), (1, 3)]


def test_a_profile_worked_by_hand():
    times = pd.DataFrame({"a": [1, 4, np.inf, np.inf], "b": [2, 1, 5, np.inf]})
    expected = [["a", 1, 0.25], ["a", 4, 0.5], ["b", 1, 0.5], ["b", 2, 0.75]]
    assert profile_of(times).to_numpy().tolist() == expected
