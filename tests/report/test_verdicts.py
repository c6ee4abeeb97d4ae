"""A run without an answer is the worst outcome, and no test rejects equal solvers too often."""

import math
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact, hypergeom, mannwhitneyu

from qapbench import plots
from qapbench.report import publish as publishing
from qapbench.report import ranks, significance
from qapbench.report.document import Figure, Table
from qapbench.report.runs import runs_frame
from tests.report.records import failed, publish, record

INSTANCES = [f"a{size}" for size in range(7)]


def flaky_study():
    """`flaky` is perfect in 26 of its 140 runs, and fails in the rest."""
    records = []
    for at, (name, repeat) in enumerate(product(INSTANCES, range(20))):
        records.append(record(name, "steady", 6200 + at, repeat=repeat))
        make = record if repeat < 3 + (at < 100) else failed
        records.append(make(instance=name, solver="flaky", repeat=repeat))
    return records


@pytest.fixture(scope="module")
def blocks(tmp_path_factory):
    found = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(publishing, "write_report", lambda *given: found.extend(given[2]))
        publish(flaky_study(), tmp_path_factory.mktemp("flaky"), title="", solver_order=["flaky"])
    return {(type(b), b.name): b for b in found if isinstance(b, Table | Figure)}


def test_lucky_survivors_win_nothing(blocks):
    main = blocks[Table, "main"]
    assert {main.shown.columns[column] for _, column in main.bold} == {"steady"}
    assert main.shown["flaky"].iloc[[0, -1]].tolist() == [
        "0.000 (16 of 20 failed)",
        "114 of 140 failed",
    ]
    assert set(main.data["flaky"]) == {math.inf}
    first = blocks[Table, "wilcoxon"].data.iloc[0]
    assert first[["first", "wins", "p"]].tolist() == ["steady", 7, 2 / 2**7]
    assert blocks[Table, "control_by_instance"].data["effect"][0] == pytest.approx(4 / 20)
    summary = blocks[Table, "summary"].data.iloc[0]
    assert summary[["variant", "runs", "hits", "failed"]].tolist() == ["flaky", 20, 4, 16]


def test_every_table_and_figure_tells_of_them(blocks):
    texts = {
        key: getattr(block, "warning", None) or block.note
        for key, block in blocks.items()
        if key[1] not in ("solvers", "failures")
    }
    assert len(texts) > 12
    assert all("114 of 140 runs of flaky" in text for text in texts.values())


def test_curves_count_them():
    runs = runs_frame(flaky_study())
    assert plots.ecdf_table(runs).groupby("variant")["share"].max()["flaky"] == 26 / 140
    box = plots.box_plot_table(runs).set_index("variant").loc["flaky"]
    assert (box["least_gap_percent"], box["lower_gap_percent"]) == (0, math.inf)
    assert (
        plots.time_to_target_table(runs).query("variant == 'flaky'")["reached"].mean() == 26 / 140
    )
    assert set(plots.convergence_table(runs).query("variant == 'flaky'")["median_gap_percent"]) == {
        math.inf
    }


def test_fewer_failures_come_before_lower_costs():
    records = [record("a", "once", 10**9, repeat=at) for at in range(9)] + [
        failed(instance="a", solver="once")
    ]
    records += [record("a", "twice")] * 8 + [failed(instance="a", solver="twice")] * 2
    assert plots.critical_difference_table(runs_frame(records))["first"][0] == "once"


@pytest.mark.parametrize("repeats", [30, 31, 100, 500])
@pytest.mark.parametrize("misses", [[1, 1, 1, 1], [1, 2, 3, 4]])
def test_four_misses_against_none(repeats, misses):
    _, p = significance.rank_sum_test([0] * repeats, [0] * (repeats - 4) + misses)
    assert p == pytest.approx(2 * hypergeom(2 * repeats, 4, repeats).pmf(0))


def test_two_values_give_fishers_test_and_many_the_normal_curve():
    _, p = significance.rank_sum_test([0] * 300 + [1] * 200, [0] * 260 + [1] * 240)
    assert p == pytest.approx(fisher_exact([[300, 200], [260, 240]]).pvalue)
    first, second = np.random.default_rng(0).normal(size=(2, 100))
    assert significance.rank_sum_test(first, second)[1] == pytest.approx(
        mannwhitneyu(first, second).pvalue
    )


def test_the_two_exact_counts_agree(monkeypatch):
    rng = np.random.default_rng(0)
    samples = [(rng.poisson(2, rng.integers(3, 20)), rng.poisson(3, 17)) for _ in range(20)]
    expected = [significance.rank_sum_test(*pair)[1] for pair in samples]
    monkeypatch.setattr(significance, "_MOST_RUNS_COUNTED", 0)
    assert [significance.rank_sum_test(*pair)[1] for pair in samples] == pytest.approx(expected)


def test_friedman_is_not_bolder_than_all_the_orders_allow():
    """One loser on each of three instances gives a chi-square of 6, and so p = 0.0498."""
    assert len(set(permutations([0, 0, 1]))) == 3  # So the same one loses in 1 of 9 studies.
    assert ranks.friedman(pd.DataFrame([[0, 0, 1]] * 3))[1] == pytest.approx(1 / 9, abs=0.01)


@pytest.mark.parametrize("repeats", [5, 31, 500])
def test_equal_solvers_are_seldom_told_apart(repeats):
    """`make bench ONLY=verdicts` does this at length, and for every test."""
    rng = np.random.default_rng(repeats)
    studies = rng.choice(4, (300, 2, repeats), p=[0.93, 0.02, 0.02, 0.03])
    assert np.mean([significance.rank_sum_test(*each)[1] < 0.05 for each in studies]) <= 0.06
