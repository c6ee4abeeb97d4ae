"""Made-up runs that copy the paper's cells, or depart from them in known ways."""

from pathlib import Path

import pandas as pd
import pytest
import yaml

from qapbench.papers import drezner, find_report, read_published
from qapbench.papers.drezner.cells_without_hit import expected_misses
from qapbench.report.document import Figure, Study, Table, Text
from qapbench.report.runs import runs_frame
from qapbench.report.writers.terminal import terminal_text
from tests.report.records import publish, record

PAPER = read_published("drezner_tables_1_2")
SOME = PAPER[PAPER["instance"].isin(["kra30a", "ste36b", "esc32a"]) & (PAPER["k"] <= 4)]


def imitate(cells, repeats=120, hits=1.0, gap=1.0, **changes):
    """Runs with each cell's share of hits and mean gap, times these factors."""
    records = []
    for cell in cells.itertuples():
        count = round(hits * cell.hits_of_120 * repeats / 120)
        excess = gap * cell.mean_gap_percent / 100 * repeats / max(1, repeats - count)
        miss = cell.best_known + max(1e-3, excess * cell.best_known)
        given = {"best_known": cell.best_known, "parameters": {"k": cell.k, "runs": None}} | changes
        costs = [cell.best_known] * count + [miss] * (repeats - count)
        records += [
            record(cell.instance, "concentric", cost, repeat=at, **given)
            for at, cost in enumerate(costs)
        ]
    return records


def outcome(report, records):
    blocks = list(report(Study(runs_frame(records))))
    tables = {block.name: block for block in blocks if isinstance(block, Table)}
    (verdict,) = (block.text for block in blocks if isinstance(block, Text) and block.headline)
    return verdict, tables


def test_a_copy_of_table_1_agrees_and_fits_a_terminal(monkeypatch):
    verdict, tables = outcome(drezner.table1, imitate(PAPER[PAPER["k"] <= 4]))
    assert verdict.startswith("Verdict: agrees with the paper, at 120 repeats")
    assert verdict.endswith("0 of 76.")
    hits, gap = tables["agreement"].data.to_dict("records")
    assert (hits["cells"], hits["ours"], hits["paper"]) == (52, 1326, 1326)
    assert gap["ours"] == pytest.approx(gap["paper"], rel=1e-3)
    assert tables["table1"].shown.iloc[1, 2:5].tolist() == ["62", "0.63", "3.4"]
    monkeypatch.setenv("COLUMNS", "80")
    assert max(map(len, terminal_text("Table 1", tables.values()).splitlines())) <= 80


@pytest.mark.parametrize(
    ("repeats", "hits", "gap", "word"),
    [
        (120, 0.85, 1.1, "agrees"),
        (120, 0.5, 1, "disagrees"),
        (120, 1, 1.4, "disagrees"),
        (6, 1, 1.25, "undecided"),
        (6, 0, 5, "disagrees"),
    ],
)
def test_the_verdict_follows_the_runs_and_their_number(repeats, hits, gap, word):
    verdict, _ = outcome(drezner.table1, imitate(SOME, repeats, hits, gap))
    assert verdict.startswith(f"Verdict: {word}")


def test_only_a_cell_that_strays_is_marked():
    verdict, tables = outcome(drezner.table1, imitate(SOME[:1], hits=0.3) + imitate(SOME[1:]))
    assert verdict.endswith("1 of 12.")
    assert [text for text in tables["table1"].shown.to_numpy().flat if "*" in text] == ["19*"]


def test_one_lucky_hit_in_a_few_repeats_is_no_stray():
    cell = PAPER.query("instance == 'sko64' and k == 1").assign(hits_of_120=12)
    _, tables = outcome(drezner.table1, imitate(cell, 10))
    # One hit in 130 falls among our 10 with chance 1/13. Half of that is 1.77 sigma.
    assert tables["table1"].data["hits_sigma"].item() == pytest.approx(1.769, abs=1e-3)


@pytest.mark.parametrize(
    "changes", [{"stop": {"seconds": 1}}, {"parameters": {"k": 1, "runs": 5}}, {"best_known": None}]
)
def test_other_protocols_and_instances_get_no_verdict(changes):
    for report in (drezner.table2, drezner.table3, drezner.k_grid):
        assert outcome(report, imitate(SOME[:1], 3, **changes))[0].startswith("No verdict")


def test_other_runs_in_the_folder_are_reported_apart():
    others = [*imitate(SOME[:1], 2, stop={"seconds": 1}), record()]
    _, tables = outcome(drezner.table1, imitate(SOME[:1], 5) + others)
    assert tables["table1"].data["repeats"].tolist() == [5]
    assert tables["summary"].data["runs"].tolist() == [2, 1]


def test_table_3_lists_the_cells_without_a_hit():
    verdict, tables = outcome(drezner.table3, imitate(PAPER[PAPER["instance"] == "tho40"]))
    assert tables["table3"].data[["k", "paper_times_of_120"]].to_numpy().tolist() == [
        [6, 9],
        [8, 7],
        [10, 12],
    ]
    assert "the count agrees" in verdict
    assert "does not hold: our worst is 0.300%" in verdict
    assert "the count disagrees" in outcome(drezner.table3, imitate(SOME, 30, hits=0))[0]


def test_the_expected_misses_of_a_cell_that_hits_half_the_time():
    cells = pd.DataFrame({"repeats": [1], "paper_hits_of_120": [60]})
    assert expected_misses(cells) == pytest.approx((0.5, 0.5))


def test_the_k_grid_compares_only_instances_that_have_every_k(tmp_path):
    publish(imitate(SOME[:-1], 4), tmp_path, title="K", report="drezner.k_grid")
    assert pd.read_csv(tmp_path / "against_k.csv")["paper_hits"].tolist() == [62, 70, 60, 53]
    assert {path.stem for path in tmp_path.glob("*.png")} == {"against_k", "by_instance"}


def test_a_single_run_is_enough_for_a_table_and_its_figure(tmp_path):
    assert "1 repeat a cell" in publish(
        imitate(SOME[:1], 1), tmp_path, title="", report="drezner.table1"
    )
    assert (tmp_path / "cells.png").exists()


@pytest.mark.parametrize("name", drezner.__all__)
def test_an_experiment_follows_the_paper_and_shares_its_runs(name):
    path = Path(__file__).parents[2] / "experiments" / f"drezner_{name}.yaml"
    experiment = yaml.safe_load(path.read_text())
    assert experiment["instances"] == PAPER["instance"].unique().tolist()
    assert {*experiment["reuse"], path.stem} == {f"drezner_{each}" for each in drezner.__all__}
    blocks = list(find_report(experiment["report"])(Study(runs_frame([]))))
    assert not any(isinstance(block, Table | Figure) for block in blocks)
