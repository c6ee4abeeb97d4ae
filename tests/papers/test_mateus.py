import pytest
from scipy.stats import ttest_ind

from qapbench.papers import mateus
from qapbench.papers.mateus.gaps import grasp_runs, overall
from qapbench.qap.solvers.grasp import grasp
from qapbench.report.document import Study, Table, Text
from qapbench.report.runs import runs_frame
from qapbench.report.summary import by_instance
from tests.report.records import publish, record


def runs(costs, instance="a", **settings):
    """The best cost is 1000, so 1010 is a gap of 1%."""
    stop = {"seconds": 1, "iterations": None, "target": None}
    shared = {"best_known": 1000, "parameters": grasp.validate(settings), "stop": stop}
    return [record(instance, "grasp", cost, repeat=at, **shared) for at, cost in enumerate(costs)]


def outcome(report, records, **options):
    blocks = list(report(Study(runs_frame(records), options)))
    (verdict,) = (block.text for block in blocks if isinstance(block, Text) and block.headline)
    return verdict, {block.name: block for block in blocks if isinstance(block, Table)}


SCHEMES = [
    *runs([1001, 1002, 1003], construction="memory"),
    *runs([1030, 1031, 1032], construction="biased", bias="log"),
    *runs([1001, 1003, 1005]),
    *runs([1050], alpha=0),
]
PATHS = [
    *runs([1010, 1011, 1012], relink="none"),
    *runs([1000, 1001, 1007], relink="forward"),
    *runs([1000, 1001, 1002], relink="mixed"),
    *runs([1000], "b", relink="none"),
    *runs([1020], "b", relink="mixed"),
]


def test_the_constructions_are_ranked_at_their_common_alpha():
    verdict, tables = outcome(mateus.constructions, SCHEMES)
    ranking = ["memory", "semi_greedy, quality", "biased, log"]
    assert tables["constructions"].shown["construction"].tolist() == ranking
    assert "at alpha = 0.25, after 1 s, the least mean gap is that of memory (0.20±" in verdict
    assert "1 of the other 2" in verdict
    assert tables["alpha"].shown.iloc[0].tolist() == [ranking[1], 5, pytest.approx(0.3)]


def test_equal_constructions_have_no_winner():
    verdict, _ = outcome(mateus.constructions, runs([1000]) + runs([1000], construction="memory"))
    assert verdict.endswith("every construction has the same mean gap, 0.00%.")


def test_a_construction_that_lacks_an_instance_is_not_ranked():
    verdict, _ = outcome(mateus.constructions, SCHEMES + runs([1000], "b"))
    assert verdict.startswith("No verdict")


def test_the_margin_over_two_instances_is_half_of_welchs():
    first, second = [1000, 1010, 1050], [1020, 1021, 1030, 1044, 1002]
    summary = by_instance(grasp_runs(Study(runs_frame(runs(first) + runs(second, "b")))))
    low, high = ttest_ind(first, second, equal_var=False).confidence_interval()
    assert overall(summary)["margin"].item() == pytest.approx((high - low) / 2 / 10 / 2)


def test_relinking_is_judged_on_each_instance():
    verdict, tables = outcome(mateus.relinking, PATHS, within=0.15)
    assert "in 2 of 3 comparisons, and in 1 of them" in verdict
    assert verdict.endswith("does worse on b.")
    assert tables["targets"].data["reached"].tolist() == [2, 2, 0, 0, 1]


@pytest.mark.parametrize("report", [mateus.constructions, mateus.relinking])
def test_too_few_runs_get_no_verdict(report):
    for records in ([], [record()], runs([1000])):
        assert outcome(report, records)[0].startswith("No verdict")


@pytest.mark.parametrize(
    ("report", "records", "figure"),
    [("constructions", SCHEMES, "against_alpha"), ("relinking", PATHS, "time_to_target")],
)
def test_the_figures_are_drawn(report, records, figure, tmp_path):
    publish(records, tmp_path, title="", report=f"mateus.{report}")
    assert (tmp_path / f"{figure}.png").read_bytes().startswith(b"\x89PNG")
