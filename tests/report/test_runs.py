import csv
import io

import pytest

from qapbench.core.errors import InputError
from qapbench.report.runs import flat_columns, runs_frame
from qapbench.report.writers.spreadsheet import csv_text
from qapbench.study.read_runs import read_runs
from tests.report.records import failed, record

HUGE = 2**60 + 1


def rows_of(records):
    return list(csv.DictReader(io.StringIO(csv_text(flat_columns(records)))))


def test_the_promised_columns_come_first():
    (row,) = rows_of([record(cost=6185, parameters={"k": 2}, columns={"count": 7})])
    assert ",".join(row).startswith(
        "instance,solver,repeat,seed,cost,best_known,gap_percent,iterations,seconds,cpu_seconds,"
        "status,solution,stop_seconds,stop_iterations,stop_target,k,count"
    )
    assert float(row["gap_percent"]) == pytest.approx(0.99608, abs=1e-5)


@pytest.mark.parametrize("others", [[], [failed()], [record("b", cost=0.5), failed()]])
def test_large_integers_stay_exact(others):
    records = [record(cost=HUGE, best_known=HUGE - 1, seed=2**64 - 1), *others]
    frame, row = runs_frame(records), rows_of(records)[0]
    for name, value in {"cost": HUGE, "best_known": HUGE - 1, "seed": 2**64 - 1}.items():
        assert int(frame[name][0]) == value
        assert row[name] == str(value)
    assert frame["gap_percent"][0] > 0


def test_integers_stay_integers_beside_missing_values():
    rows = rows_of([record(parameters={"k": 2}), failed(solver="fant")])
    assert [(row["cost"], row["k"]) for row in rows] == [("6124", "2"), ("", "")]


@pytest.mark.parametrize(
    ("cost", "best", "gap"), [(0, 0, "0.0"), (4, 0, ""), (4, None, ""), (-90, -100, "10.0")]
)
def test_gaps_where_division_needs_care(cost, best, gap):
    assert rows_of([record(cost=cost, best_known=best)])[0]["gap_percent"] == gap


def test_a_parameter_never_hides_a_column_but_an_outcome_settles_one():
    given = {"n": 99, "boxes": "optimum", "t": [3, 7]}
    (row,) = rows_of([record(parameters=given, columns={"boxes": 12})])
    assert (row["n"], row["solver.n"], row["boxes"], row["t"]) == ("3", "99", "12", "[3, 7]")


def test_a_mistyped_folder_is_an_error_and_an_empty_one_is_not(tmp_path):
    (tmp_path / "study").mkdir()
    assert read_runs(tmp_path / "study").empty
    with pytest.raises(InputError, match=r"did you mean .*study"):
        read_runs(tmp_path / "studdy")
