"""The general report shows only what its runs support."""

import re

import pytest

from qapbench.report.document import Figure, Study, Table, Text
from qapbench.report.runs import runs_frame
from qapbench.report.writers.latex import latex_table
from qapbench.report.writers.markdown import markdown_table
from qapbench.sections import by_problem
from tests.report.records import record, sweep

TWO = [("tabu", {}), ("fant", {})]


def report_of(records, checked=None, **options):
    checked = {run["digest"] for run in records} if checked is None else checked
    blocks = list(by_problem(Study(runs_frame(records), options, dict.fromkeys(checked))))
    tables = {block.name: block.data for block in blocks if isinstance(block, Table)}
    figures = {block.name: block.caption for block in blocks if isinstance(block, Figure)}
    return tables, figures, " ".join(block.text for block in blocks if isinstance(block, Text))


def test_an_unfinished_study_is_ranked_on_its_complete_instances():
    tables, _, text = report_of([*sweep(["a", "b"], TWO), record("c", "tabu", 9999)])
    assert tables["ranks"]["instances"].tolist() == [2, 2]
    assert tables["ecdf"]["gap_percent"].max() < 5
    assert "need at least 6 instances" in text


def test_solvers_on_different_instances_are_not_compared():
    tables, figures, text = report_of(sweep(["a"], TWO[:1]) + sweep(["b"], TWO[1:]))
    assert {"ranks", "ecdf", "performance_profile"}.isdisjoint(tables | figures)
    assert "not ranked" in text


def test_a_budget_that_follows_the_instance_is_ranked_but_never_pooled():
    records = [
        record(f"nug{size}", solver, 6124 + size * factor, stop={"seconds": size})
        for size in range(1, 7)
        for solver, factor in (("tabu", 1), ("fant", 2))
        for _ in range(3)
    ]
    tables, _, text = report_of(records)
    assert tables["ranks"]["variant"].tolist() == ["tabu", "fant"]
    assert "tell apart 1 of 1 pairs" in text
    assert {"families", "ecdf"}.isdisjoint(tables)


def test_the_target_is_eased_on_each_instance_until_runs_reach_it():
    records = [record("easy", cost=cost, best_known=1000) for cost in (1004, 1009, 1030)]
    records += [record("hard", cost=cost, best_known=1000) for cost in (1150, 1400, 1500)]

    def targets(**options):
        table = report_of(records, **options)[0]["time_to_target"]
        return table[["target", "reached"]].to_numpy().tolist()

    assert targets() == [[1005, 1], [1200, 1]]
    assert targets(within=1) == [[1010, 2], [1010, 0]]
    assert targets(target={"hard": 1400}) == [[1005, 1], [1400, 2]]


def test_large_costs_stay_exact_beside_a_float_instance():
    large = [record("a", cost=2**60 + at, best_known=None) for at in (1, 2, 3)]
    tables, _, text = report_of([*large, record("b", cost=0.25, best_known=None)])
    assert tables["summary"][["best", "hits"]].to_numpy().tolist() == [[2**60 + 1, 1], [0.25, 1]]
    assert tables["summary"]["deviation"][0] == 1
    assert f"has cost {2**60 + 1}." in text


def test_a_lone_answer_is_not_shown_as_a_hit():
    summary = next(by_problem(Study(runs_frame([record("plant", best_known=None)]))))
    assert {"hits", "gap %"}.isdisjoint(title for pair in summary.shown for title in pair)


@pytest.mark.parametrize(
    ("bound", "shown"),
    [
        (1557.79953534, "1557.79"),
        (-0.12345611, "-0.123457"),
        (12345678.9, "12345678"),
        (500, "500"),
    ],
)
def test_a_lower_bound_is_short_and_rounded_down(bound, shown):
    *_, text = report_of([record("plant", cost=10**8, details={"lower_bound": bound})])
    assert re.search(rf"the lower bound is {shown}[.,] ", text)


def test_it_opens_with_instances_by_solvers_the_best_in_bold_and_their_means():
    costs = {("a", "x"): 1010, ("a", "y"): 1020, ("b", "x"): 1050, ("b", "y"): 1000}
    records = [record(*key, cost, best_known=1000) for key, cost in costs.items()]
    main = next(by_problem(Study(runs_frame(records))))
    assert markdown_table(main).splitlines()[4:7] == [
        "| a | **1.000** | 2.000 |",
        "| b | 5.000 | **0.000** |",
        "| mean | 3.000 | **1.000** |",
    ]
    assert "\\midrule\nmean & 3.000 & \\textbf{1.000}" in latex_table(main)


def test_a_shorter_budget_is_read_from_the_traces():
    records = [
        record("a", "slow", 6124, trace=[[1, 0.1, 7000], [9, 0.9, 6124]]),
        record("a", "fast", 6200, trace=[[1, 0.1, 6200]]),
        record("a", "silent", 6124, trace=[[1, 0.9, 6124]]),
    ]
    for budget in {"seconds": 0.5}, {"iterations": 5, "seconds": 0.8}:
        tables, _, text = report_of(records, **budget)
        assert tables["summary"][["variant", "best", "failed"]].fillna(0).values.tolist() == [
            ["fast", 6200, 0],
            ["silent", 0, 1],
            ["slow", 7000, 0],
        ]
        assert "1 of 3 runs had no answer" in text
        assert "pace themselves for their whole budget" in text
        assert "solutions" not in text
    assert "no answer" not in report_of(records[:2], seconds=0.5)[2]


def test_a_control_is_tested_over_the_instances_and_on_each():
    records = [
        record(f"a{size}", solver, 6124 + size * factor + repeat, repeat=repeat)
        for size in range(10, 16)
        for solver, factor in (("tabu", 1), ("fant", 2))
        for repeat in range(4)
    ]
    tables, *_ = report_of(records, control="tabu")
    assert tables["control"][["rival", "wins", "effect", "p"]].values.tolist() == [
        ["fant", 6, 1, 2 / 64]
    ]
    assert tables["control_by_instance"]["p_holm"].tolist() == pytest.approx([2 / 70] * 6)
    assert report_of(records, solvers=["tab*", "fant"])[0]["control"].equals(tables["control"])


def test_labels_name_solvers_but_never_pool_them():
    records = [record("a", "tabu", label="T"), record("a", "bls", label="T")]
    records.append(record("a", "tabu", label="Short", parameters={"tenure": 3}))
    tables, *_ = report_of(records)
    assert tables["solvers"]["variant"].tolist() == ["Short", "T solver=bls", "T solver=tabu"]
    assert tables["solvers"]["settings"][0] == "tenure=3"


def test_nothing_is_called_verified_or_optimal_without_its_instance():
    records = [record("plant", cost=500, details={"lower_bound": 500})]
    text = report_of(records, checked=())[2]
    assert "not checked" in text
    assert not {"verified", "optimal"} & set(re.findall(r"\w+", text))
    assert {"verified", "optimal"} <= set(re.findall(r"\w+", report_of(records)[2]))
