import math

import pytest
from matplotlib.figure import Figure

from qapbench import plots
from qapbench.core.errors import InputError
from qapbench.report.charts.target import target_summary
from qapbench.report.runs import runs_frame
from tests.report.records import failed, record, sweep

NAMES = [name for name in plots.__all__ if not name.endswith("_table")]
VARIANTS = [("_$\\frac$", {}), ("tabu", {"k": 1}), ("tabu", {"k": 2})]
RUNS = runs_frame([*sweep(["a", "$b^$"], VARIANTS, 3), failed(instance="a", parameters={"k": 1})])


@pytest.mark.parametrize("name", NAMES)
def test_a_plot_draws_on_the_given_axes_and_has_a_table(name):
    ax = Figure().subplots()
    assert getattr(plots, name)(RUNS, ax) is ax
    assert ax.has_data()
    ax.figure.draw_without_rendering()  # Raises if a name is read as mathematics.
    assert len(getattr(plots, f"{name}_table")(RUNS))
    if legend := ax.get_legend():
        assert len(legend.get_texts()) == len(VARIANTS)


def test_a_plot_makes_its_own_axes():
    import matplotlib.pyplot as plt

    ax = plots.ecdf(RUNS[RUNS["solver"] == "tabu"])
    assert [line.get_label() for line in ax.lines] == ["tabu k=1", "tabu k=2"]
    plt.close(ax.figure)


def test_unfinished_runs_count_against_a_solver():
    runs = runs_frame(
        [
            record(cost=100, best_known=100, seconds=4.0, trace=[[1, 1.0, 101], [2, 2.0, 100]]),
            record(cost=101, best_known=100, seconds=5.0, trace=[[1, 3.0, 101]]),
            record(cost=150, best_known=100, seconds=0.5),
            record(cost=150, best_known=100, seconds=6.0),
        ]
    )
    (line,) = plots.time_to_target(runs, Figure().subplots()).lines
    assert line.get_xydata().tolist() == [[2, 0], [2, 0.25], [6, 0.25]]
    table = plots.time_to_target_table(runs, within=1)
    assert table["reached"].tolist() == [True, True, False, False]
    (row,) = target_summary(table).to_dict("records")
    assert row["expected_seconds"] == (1 + 3 + 0.5 + 6) / 2
    assert math.isnan(row["median_seconds"])  # It lies between 3 s and never.


def test_convergence_follows_the_traces():
    traces = [[[1, 1.0, 130], [5, 4.0, 100]], [[1, 2.0, 120]], [[1, 0.5, 140], [2, 3.0, 110]]]
    runs = [record(cost=t[-1][2], best_known=100, seconds=t[-1][1] + 1, trace=t) for t in traces]
    table = plots.convergence_table(runs_frame(runs))
    assert table["seconds"].iloc[[0, -1]].tolist() == [2, 5]
    for row in table.itertuples():
        assert row.median_gap_percent == (30 if row.seconds < 3 else 20 if row.seconds < 4 else 10)


def test_the_ecdf_counts_a_miss_of_zero():
    runs = runs_frame([record(cost=cost, best_known=0) for cost in (0, 0, 0, 2)])
    assert plots.ecdf_table(runs).to_numpy().tolist() == [["tabu", 0, 0.75]]


def test_a_heat_map_keeps_stop_rules_apart_and_leaves_an_unfinished_cell_empty():
    runs = [
        record(
            name, cost=100 + k * time, best_known=100, parameters={"k": k}, stop={"seconds": time}
        )
        for name in "ab"
        for time in (1, 2)
        for k in (2, 10)
    ]
    table = plots.heat_map_table(runs_frame(runs[:-1]))
    assert table.index.tolist() == ["tabu stop.seconds=1", "tabu stop.seconds=2"]
    assert table.fillna(-1).to_numpy().tolist() == [[2, 10], [4, -1]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.ecdf(runs_frame([failed()])), "no finished run"),
        (lambda: plots.ecdf(RUNS.drop(columns="trace")), "read_runs"),
        (lambda: plots.heat_map(RUNS, parameter="kk"), "did you mean k"),
        (lambda: plots.heat_map(RUNS, value="solver"), "numbers"),
        (lambda: plots.heat_map(runs_frame([record()])), "several values"),
        (lambda: plots.convergence(RUNS, clock="second"), "did you mean seconds"),
        (lambda: plots.time_to_target(RUNS, target=1, within=1), "not both"),
        (lambda: plots.critical_difference(runs_frame([record()])), "two solvers"),
    ],
)
def test_a_plot_that_cannot_be_made_says_why(call, message):
    with pytest.raises(InputError, match=message):
        call()
