"""The main table's options and the anytime score, against plain sums over the saved CSV files."""

import csv
import math
import subprocess
from collections import defaultdict
from pathlib import Path
from statistics import mean, stdev

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure as Canvas

import qapbench
from qapbench.cli import main
from qapbench.report import publish as publishing
from qapbench.report.charts.series import stretch_small_gaps
from qapbench.report.fonts import add_fallback_fonts
from tests.report.records import publish, record, sweep
from tests.report.test_publish import program

INSTANCES = ["tai15a", "nug14", "tai12a", "nug12", "had12"]
EVERY_COLUMN = "best mean worst deviation hits seconds cost total_seconds".split()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(publishing, "render", lambda _: (b"", b""))


def study(**options):
    keys = {"instances": INSTANCES, "repeats": 4, "stop": {"iterations": 40}, "output": "out"}
    qapbench.run(solvers=["tabu", {"name": "bls", "label": "BLS"}], report_options=options, **keys)
    return pd.read_csv("out/main.csv")


def rows_of(name):
    with Path("out", f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def test_the_order_is_the_experiments_unless_another_is_asked_for():
    table = study()
    assert ([*table], [*table["instance"]]) == (["instance", "tabu", "BLS"], [*INSTANCES, "mean"])
    assert (
        main(
            [
                "task=report",
                "output=out",
                "report_options.solvers=[bls,tabu]",
                "report_options.instances=[nug*,had12]",
            ]
        )
        == 0
    )
    table = pd.read_csv("out/main.csv")
    assert [*table] == ["instance", "BLS", "tabu"]
    assert [*table["instance"]] == ["nug14", "nug12", "had12", "mean"]


@pytest.mark.parametrize(
    ("rows", "key", "expected"),
    [
        ("instance", lambda run: run["instance"], INSTANCES),
        (
            "family",
            lambda run: run["instance"][:3].replace("tai", "tai*a"),
            ["tai*a", "nug", "had"],
        ),
        ("size", lambda run: run["n"], ["12", "14", "15"]),
    ],
)
def test_every_column_agrees_with_the_runs(rows, key, expected):
    table = study(columns=EVERY_COLUMN, rows=rows).astype({rows: str}).set_index(rows)
    assert [*table.index] == [*expected, "mean"]
    groups = defaultdict(lambda: defaultdict(list))
    for run in rows_of("runs"):
        for row in key(run), "mean":
            groups[row, run["label"] or run["solver"]][run["instance"]].append(run)
    for (row, solver), cells in groups.items():
        gaps, costs, times = (
            [[float(run[name]) for run in cell] for cell in cells.values()]
            for name in ("gap_percent", "cost", "seconds")
        )
        plain = [mean(map(sum_up, gaps)) for sum_up in (min, mean, max, stdev)]
        plain += [
            sum(cell.count(0) for cell in gaps),
            mean(map(mean, times)),
            mean(map(mean, costs)),
        ]
        found = [table.loc[row, f"{solver} {column}"] for column in EVERY_COLUMN]
        assert found == pytest.approx([*plain, sum(map(sum, times))], abs=1e-9)


def test_the_anytime_score_agrees_with_the_traces():
    study()
    runs, traces = rows_of("runs"), defaultdict(list)
    for step in rows_of("traces"):
        traces[step["instance"], step["variant"], step["repeat"]].append(step)
    end, areas = max(float(run["seconds"]) for run in runs), defaultdict(list)
    for run in runs:
        name, best = run["label"] or run["solver"], int(run["best_known"])
        trace = traces[run["instance"], name, run["repeat"]]
        assert trace[-1]["cost"] == run["cost"]
        for target in [10 ** (1 - at / 5) for at in range(16)] + [0]:
            times = [
                float(s["seconds"]) for s in trace if int(s["cost"]) <= best * (1 + target / 100)
            ]
            areas[name].append(min(1, math.log10(end / min([*times, end])) / 3))
    scores = {row["variant"]: float(row["area"]) for row in rows_of("anytime_scores")}
    assert scores == pytest.approx({name: mean(found) for name, found in areas.items()})


def test_cited_figures_stand_beside_ours_and_enter_no_test():
    Path("theirs.csv").write_text(
        "instance,solver,cost,gap_percent,seconds,source\n"
        "NUG12,Net,578,,2,Ref. 4\nnug14,Net,1115.4,,4,Ref. 4\n"
        "tai12a,Net,224416,,1,\nhad,Net,,0.5,,\n"
    )
    table = study(rows="family", columns=["mean", "time"], published=["theirs.csv"]).set_index(
        "family"
    )
    assert table["Net (cited) mean"].fillna(-1).tolist() == pytest.approx([-1, 5, 0.5, -1])
    assert table.loc["nug", "Net (cited) seconds"] == 3
    assert "Net from Ref. 4" in Path("out/main.md").read_text()
    assert "Net" not in Path("out/ranks.csv").read_text()
    Path("paper.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{booktabs}"
        r"\begin{document}Text.\input{out/main}\end{document}"
    )
    command = [program("pdflatex"), "-interaction=nonstopmode", "paper.tex"]
    assert (
        "Overfull" not in subprocess.run(command, capture_output=True, text=True, check=True).stdout
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("instance,method,cost\nnug12,a,1", "needs the columns"),
        ("instance,solver,cost\nnug12,a,1,014", "without commas"),
        ("instance;solver;cost\n;;\nnug12;a;5,5", "row 2 holds '5,5'"),
        ("instance,solver,cost\nnug12.dat,a,578", "no figure for these rows"),
        ("instance,solver,cost\nnug12,a,578\nnug12,a,600", "several rows"),
    ],
)
def test_a_bad_cited_file_is_named_and_the_report_goes_on(caplog, text, cause):
    Path("theirs.csv").write_text(text)
    assert [*study(published=["theirs.csv"])] == ["instance", "tabu", "BLS"]
    assert cause in caplog.text


def test_a_best_known_cost_is_compared_to_the_digits_that_it_has():
    costs = {
        "a": (12.3456789, 12.346),
        "b": (7.1004, 7.1),
        "c": (5.0982, 5.1),
        "d": (3.0007, 3.001),
    }
    records = [record(name, cost=cost, best_known=known) for name, (cost, known) in costs.items()]
    text = " ".join(publish(records, "out", title="").split())
    assert [row["hits"] for row in rows_of("summary")] == ["1"] * 4
    assert text.count("below the best known") == 1
    assert "On c," in text


def test_a_coarse_figure_hides_no_gap():
    publish([record(cost=2.549, best_known=2.5)], "out", title="")
    assert rows_of("summary")[0]["hits"] == "0"


def test_a_label_chooses_only_its_own_solver():
    records = [
        record(solver=name, label=label)
        for name, label in zip("abc", ["Z", "Z long", "A"], strict=True)
    ]
    publish(records, "out", title="", options={"solvers": ["Z", "A"]})
    assert [*rows_of("main")[0]] == ["instance", "Z", "A"]


def test_a_set_of_instances_ends_in_one_screen(capsys):
    rng = np.random.default_rng(0)
    flows, distance = rng.random((20, 8, 8)), rng.random((8, 8))
    np.save("F.npy", flows), np.save("D.npy", distance)
    instances = ["F.npy+D.npy", "uniform:n=9:count=13:seed=5"]
    runs = qapbench.run(
        instances=instances, solvers=["tabu", "fant"], stop={"iterations": 9}, output="out"
    )
    assert len(capsys.readouterr().out.splitlines()) < 30
    assert {"F+D#19", "uniform:n=9:seed=5", "uniform:n=9:seed=17"} < {*runs["instance"]}
    assert not {"solutions", "proofs"} & {path.name for path in Path("out").iterdir()}
    row, own = rows_of("sets")[0], runs.query("n == 8 and solver == 'tabu'")
    assert (row["set"], float(row["tabu cost"])) == ("F+D", pytest.approx(own["cost"].mean()))
    assert qapbench.load("F.npy+D.npy#3").digest == qapbench.Instance(flows[3], distance).digest
    assert main(["task=report", "output=out", "report_options.features=true"]) == 0
    first = rows_of("features")[0]
    expected = qapbench.features(qapbench.Instance(flows[0], distance))
    assert {name: float(first[name]) for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("shapes", "spec", "cause"),
    [
        (((3, 4, 4), (2, 4, 4)), "F.npy+D.npy", "hold 2 and 3 matrices"),
        (((3, 4, 4), (3, 4, 2)), "F.npy+D.npy", "turn coordinates into distances"),
        (((3, 4, 4), (4, 4)), "F.npy+D.npy", "stands for 3 instances"),
        (((3, 4, 4), (4, 4)), "F.npy+D.npy#3", "holds 3 stacked"),
        (((4, 4), (4, 4)), "F.npy", "two tables are needed"),
        (((4, 4), (4, 4)), "uniform:n=5:count=2", "stands for a set"),
    ],
)
def test_what_is_not_one_instance_is_refused(shapes, spec, cause):
    np.save("F.npy", np.ones(shapes[0])), np.save("D.npy", np.ones(shapes[1]))
    with pytest.raises(ValueError, match=cause):
        qapbench.load(spec)


def test_the_page_opens_with_the_findings_and_a_benchmark_has_no_best_answers():
    names = [f"grid:n=9:seed={seed}" for seed in range(3)]
    publish(sweep(names, [("tabu", {}), ("fant", {})]), "out", title="")
    page = Path("out/report.html").read_text()
    marks = "best mean rank", "<nav>", "Mean gap to", "<img", "Results by instance"
    assert (places := list(map(page.index, marks))) == sorted(places)
    assert "Best answers" not in page
    assert len(list(Path("out/solutions").glob("*.sln"))) == 3


def test_a_gap_axis_parts_the_good_solvers():
    ax = Canvas().subplots()
    stretch_small_gaps(ax, "y", pd.DataFrame([0, 0.02, 0.05, 0.1, 25]), 0)
    heights = (ax.transScale + ax.transLimits).transform([(0, 0.02), (0, 0.05), (0, 0.1)])[:, 1]
    assert np.diff(heights).min() > 0.06


def test_letters_come_from_any_font_that_has_them(caplog):
    canvas = Canvas()
    text = canvas.text(
        0, 0, "\N{SCRIPT SMALL G} \U0010fffd"
    )  # STIX has the first, and none the last.
    add_fallback_fonts(canvas)
    assert len(text.get_fontfamily()) == 2
    assert "no installed font has the letters \U0010fffd," in caplog.text
