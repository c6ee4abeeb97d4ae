import math

import pytest

from qapbench.report.runs import runs_frame
from qapbench.report.summary import by_family, by_instance, family
from qapbench.report.variants import labelled, natural_order, reaches, variant_labels
from tests.report.records import failed, record


def labels(*records, **options):
    return variant_labels(runs_frame(records), **options)


def test_a_revision_for_some_instances_splits_off_only_the_runs_that_it_replaced():
    runs = [record(), record(instance="other", digest="other", revision="1+1")]
    assert labels(*runs) == ["tabu", "tabu"]
    found = labels(*runs, record(instance="other", digest="other"))
    assert found == ["tabu revision=1", "tabu revision=1", "tabu revision=1-earlier"]


def test_a_label_has_only_the_settings_that_differ():
    runs = [record(parameters={"k": k, "rule": "a"}) for k in (1, 2)]
    runs.append(record(solver="fant", parameters={"k": 5}))
    assert labels(*runs) == ["tabu k=1", "tabu k=2", "fant"]
    assert labels(*runs, ignore=["k"]) == ["tabu", "tabu", "fant"]


@pytest.mark.parametrize(
    ("change", "label"),
    [
        ({"stop": {"seconds": 2.0}}, "tabu stop.seconds=2"),
        ({"stop": {"iterations": 10}}, "tabu stop.iterations=10"),
        ({"stop": {"target": 6124}}, "tabu stop.target=best_known"),
        ({"relabel": True}, "tabu relabel=true"),
        ({"revision": "2"}, "tabu revision=2"),
    ],
)
def test_unlike_runs_are_never_pooled(change, label):
    usual, changed = labels(record(), record(**change))
    assert changed == label != usual


def test_a_target_belongs_to_its_instance():
    first, second = record("a", stop={"target": 7000}), record("b", stop={"target": 8000})
    assert labels(first, second) == ["tabu", "tabu"]
    assert labels(first, record("a", stop={"target": 7500}))[1] == "tabu stop.target=7500"


def test_a_budget_may_follow_the_instance_only_on_request():
    runs = record("a", stop={"seconds": 1}), record("b", stop={"seconds": 2})
    assert len(set(labels(*runs))) == 2
    assert labels(*runs, per_instance=True) == ["tabu", "tabu"]


def test_two_instances_of_one_name_stay_apart():
    edits = [("aaaaaaaa", 10), ("bbbbbbbb", 20)]
    runs = [record("plant", cost=cost, best_known=None, digest=digest) for digest, cost in edits]
    summary = by_instance(labelled(runs_frame(runs)))
    assert summary["instance"].tolist() == ["plant #aaaaaa", "plant #bbbbbb"]
    assert summary["hits"].tolist() == [1, 1]


def test_only_floats_get_a_tolerance():
    assert reaches(0.1 + 0.2, 0.3)
    assert not reaches(10**15 + 1, 10**15)


def test_numbers_sort_by_value():
    assert natural_order(["k=10", "k=2", "k=0.5", "k=0.25"]) == ["k=0.25", "k=0.5", "k=2", "k=10"]


def test_a_summary_worked_by_hand():
    costs = {1.0: 100, 2.0: 110, 6.0: 120}
    runs = [record(cost=cost, best_known=100, seconds=time) for time, cost in costs.items()]
    (row,) = by_instance(labelled(runs_frame([*runs, failed()]))).to_dict("records")
    expected = {"runs": 3, "best": 100, "mean": 110, "deviation": 10, "mean_gap_percent": 10}
    expected |= {"hits": 1, "seconds": 3, "seconds_to_best": 1.5}
    assert {name: row[name] for name in expected} == expected


def test_a_miss_of_zero_does_not_pass_for_no_gap():
    runs = [record("esc16f", cost=cost, best_known=0) for cost in (0, 2)]
    (row,) = by_instance(labelled(runs_frame(runs))).to_dict("records")
    assert row["hits"] == 1
    assert math.isnan(row["mean_gap_percent"])


def test_a_family_weighs_its_instances_equally():
    runs = [record("nug12", cost=110, best_known=100)] * 9 + [record("nug30")]
    (row,) = by_family(by_instance(labelled(runs_frame(runs)))).to_dict("records")
    assert (row["family"], row["runs"], row["mean_gap_percent"]) == ("nug", 10, 5)
    assert list(map(family, ["tai50a", "tai50b", "sko100a"])) == ["tai*a", "tai*b", "sko"]
