"""What must not decide a comparison: late answers, starved runs and unlike machines."""

from qapbench.report.document import Study, Table
from qapbench.report.fairness import fairness_blocks
from qapbench.report.runs import runs_frame
from qapbench.sections import by_problem
from tests.report.records import record

TIMED = {"stop": {"seconds": 1.0}}
PLUGIN = {"revision": "0123456789abcdef", **TIMED}


def warnings_of(records):
    return " ".join(block.text for block in fairness_blocks(runs_frame(records)))


def tables_of(records):
    blocks = by_problem(Study(runs_frame(records)))
    return {block.name: block for block in blocks if isinstance(block, Table)}


def test_a_plugin_five_times_over_its_limit_wins_nothing():
    records = [record(f"a{at}", "tabu", 6200 + at, **TIMED) for at in range(10)]
    records += [record(f"a{at}", "slow", seconds=5.0, **PLUGIN) for at in range(10)]
    assert runs_frame(records)["late"].tolist() == [False] * 10 + [True] * 10
    tables = tables_of(records)
    assert tables["wilcoxon"].data[["first", "wins"]].values.tolist() == [["tabu", 10]]
    assert set(tables["main"].shown["slow"][:10]) == {"late"}
    assert "the worst in every comparison: 10 of 10 runs of slow" in warnings_of(records)


def test_an_old_record_is_judged_by_its_best_answer_in_time():
    trace = [[1, 0.5, 7000], [2, 1.06, 6500], [3, 1.08, 6124]]
    records = [record(solver="mine", seconds=1.1, trace=trace, **PLUGIN)]
    records.append(record(solver="tabu", seconds=1.1, trace=trace, **TIMED))
    assert tables_of(records)["summary"].data["best"].tolist() == [6500, 6124]
    assert "came later are ignored in 1 of 1 runs of mine" in warnings_of(records)


def test_starved_runs_are_named_if_they_were_timed():
    starved = record(solver="fant", cpu_seconds=0.46, **TIMED)
    text = warnings_of([starved, record(**TIMED)])
    assert "only 46% of their time" in text
    assert "affects 1 of 1 runs of fant." in text
    assert "50%" in warnings_of([record(parameters={"workers": 2}, **TIMED)])
    assert not warnings_of([starved | {"stop": {"iterations": 9}}, record(**TIMED)])


def test_unlike_processors_and_vector_paths_are_named():
    records = [record(machine=f"Xeon, {path}", **TIMED) for path in ("avx2", "portable")]
    assert "1 on Xeon, avx2; 1 on Xeon, portable" in warnings_of(records)
    assert not warnings_of(records[:1] * 2)
