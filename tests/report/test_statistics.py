"""The statistics, held to examples whose values are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from qapbench.report import ranks
from qapbench.report.charts.difference import cliques
from qapbench.report.charts.profile import profile_of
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
    assert ranks.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert ranks.holm([0.6, 0.7]).tolist() == [1, 1]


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


@pytest.mark.parametrize("size", [3, 5, 7, 14])
def test_wilcoxon_with_ties_is_scipys(size):
    differences = np.random.default_rng(size).integers(-2, 5, size).astype(float)
    assert ranks.signed_rank_test(differences) == pytest.approx(stats.wilcoxon(differences).pvalue)
    assert ranks.signed_rank_test(differences * 0) == 1


def test_nemenyi():
    # Demšar's example: 2.569 * sqrt(4 * 5 / (6 * 14)).
    assert ranks.critical_difference(4, 14) == pytest.approx(1.2536, abs=1e-3)


def test_a_bar_never_covers_a_pair_that_differs():
    pairs = pd.DataFrame({"first": list("aab"), "second": list("cdd"), "p_holm": [0.01, 0.01, 0.5]})
    assert cliques(list("abcd"), pairs) == [(0, 1), (1, 3)]


def test_a_profile_worked_by_hand():
    times = pd.DataFrame({"a": [1, 4, np.inf, np.inf], "b": [2, 1, 5, np.inf]})
    expected = [["a", 1, 0.25], ["a", 4, 0.5], ["b", 1, 0.5], ["b", 2, 0.75]]
    assert profile_of(times).to_numpy().tolist() == expected
