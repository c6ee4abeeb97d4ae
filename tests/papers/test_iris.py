import pandas as pd
import pytest

from qapbench.core.errors import InputError
from qapbench.papers import iris
from qapbench.report.document import Figure, Study, Table, Text
from qapbench.report.runs import runs_frame
from qapbench.report.writers.images import render
from tests.report.records import publish, record

TIMED = {"seconds": 2, "iterations": None, "target": None}
COUNTED = {"seconds": None, "iterations": 1000, "target": None}


def blocks_of(report, records=(), **options):
    return list(report(Study(runs_frame(list(records)), options)))


def headline(blocks):
    (text,) = (block.text for block in blocks if isinstance(block, Text) and block.headline)
    return text


def table(blocks, name):
    return next(block.data for block in blocks if isinstance(block, Table) and block.name == name)


def iris_run(instance="nug30", cost=6124, relink=True, **changes):
    parameters = {"relink": relink, "workers": 1}
    return record(instance, "iris", cost, **{"parameters": parameters, "stop": TIMED} | changes)


def test_the_sequence_tables_equal_the_published_ones():
    blocks = blocks_of(iris.sequences, largest=9)
    assert headline(blocks) == "Verdict: up to n = 9, all 108 counts equal the published ones."
    assert table(blocks, "table_3_2").query("n == 5")["transitions"].tolist() == [0, 62, 42, 15]
    figures = [block for block in blocks if isinstance(block, Figure)]
    assert [render(figure)[0][:4] for figure in figures] == 4 * [b"\x89PNG"]
    with pytest.raises(InputError, match="largest must be an integer from 2 to 12"):
        blocks_of(iris.sequences, largest=13)


@pytest.mark.parametrize(("cost", "verdict"), [(6148, "met"), (6149, "missed")])
def test_the_criterion_allows_a_tenth_of_a_point(cost, verdict):
    """The published cost is 6142, and 0.1% of the best is 6.124. lipa20b must not count."""
    blocks = blocks_of(iris.appendix, [iris_run(cost=cost), iris_run("lipa20b", 32000)])
    (row,) = table(blocks, "mean_gaps").itertuples()
    assert (row.method, row.instances, row.published_instances) == ("Íris 2 (A.1.1)", 1, 125)
    assert row.difference == pytest.approx(100 * (cost - 6142) / 6124)
    assert row.verdict == verdict
    assert ("Missed by Íris 2" in headline(blocks)) == (verdict == "missed")
    assert "only part" in headline(blocks)
    assert table(blocks, "apart")["instance"].tolist() == ["lipa20b"]


def test_a_counted_method_is_the_mean_of_the_bests_of_its_whole_batteries():
    costs = [6200, 6130, 6150, 6300, 6124]
    runs = [record("nug30", "grasp", c, repeat=at, stop=COUNTED) for at, c in enumerate(costs)]
    runs.append(record("nug30", "grasp", 6190, stop=TIMED))
    blocks = blocks_of(iris.appendix, runs)
    (row,) = table(blocks, "table_a_3").itertuples()
    assert (row.cost, row.seconds, row.published_cost) == (6140, 2, 6131)
    assert (row.budget, row.on_protocol) == ("2 × 1000 iterations", True)
    assert table(blocks, "table_a_2")["cost"].tolist() == [6190]
    assert "do not keep" in headline(blocks_of(iris.appendix, runs[:1]))


def test_runs_under_another_stop_rule_are_not_pooled():
    hurried = iris_run(cost=7000, stop=TIMED | {"seconds": 0.1})
    blocks = blocks_of(iris.selected, [iris_run(), iris_run("rou20", 725522), hurried])
    assert table(blocks, "selected")["cost"].tolist() == [6124, 725522]


@pytest.mark.parametrize(
    ("stuck", "outcome"), [(6, "FANT holds"), (2, "is not established"), (0, "does not hold")]
)
def test_the_verdict_on_stagnation_follows_the_runs(stuck, outcome):
    creeping = {"cost": 6150, "trace": [[1, 0.01, 6160], [9, 0.9, 6150]]}
    converging = {"cost": 6140, "trace": [[1, 0.01, 6160], [9, 0.9, 6140]]}
    runs = [iris_run(repeat=at, **converging) for at in range(10)]
    runs += [
        record(solver="fant", repeat=at, stop=TIMED, **(creeping if at < stuck else {}))
        for at in range(10)
    ]
    blocks = blocks_of(iris.against_fant, runs)
    assert table(blocks, "stagnation")["stuck"].tolist() == [stuck, 0]
    assert outcome in headline(blocks)


@pytest.mark.parametrize("report", [iris.appendix, iris.selected, iris.against_fant])
@pytest.mark.parametrize("runs", [[], [record(solver="bls")], [record(solver="fant", stop=TIMED)]])
def test_without_its_runs_a_report_gives_no_verdict(report, runs):
    assert headline(blocks_of(report, runs)).startswith("No verdict")


def test_the_appendix_copes_with_any_instance(tmp_path):
    cases = [("tai100a", 21600000, 21044752), ("esc16f", 0, 0), ("mine", 2.5, None)]
    runs = [iris_run(name, cost, best_known=best) for name, cost, best in cases]
    runs += [record(name, "fant", cost, best_known=best, stop=TIMED) for name, cost, best in cases]
    text = publish(runs, tmp_path, title="A", report="iris.appendix")
    assert "Our bounds equal those of Figure 4.40: tai100a, 15793620 and 32370090." in text
    assert pd.read_csv(tmp_path / "table_a_1_1.csv")["published_cost"].count() == 2
    assert {path.stem for path in tmp_path.glob("*.png")} == {
        "against_time",
        "family_esc",
        "family_tai_a",
    }
