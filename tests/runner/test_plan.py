import numpy as np
import pytest

from qapbench.core.errors import InputError
from qapbench.qap.problem import QAP
from qapbench.runner import plan
from tests.runner.plans import planned


def write_instance(path, last):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"3\n0 1 2\n1 0 3\n2 3 0\n0 4 5\n4 0 6\n5 {last} 0\n")
    return str(path)


def ids(runs):
    return {run.id for run in runs}


def test_a_plan_is_the_product_of_instances_grid_and_repeats():
    solver = {"name": "concentric", "runs": 2, "grid": {"k": [1, 3]}}
    runs = planned(solver, instances=["tai12a", "tai15a"], repeats=2)
    cells = [
        (r.cell.instance_name, r.cell.parameters["k"], r.cell.parameters["runs"]) for r in runs
    ]
    assert cells == [(name, k, 2) for name in ("tai12a", "tai15a") for k in (1, 1, 3, 3)]
    assert [run.repeat for run in runs] == [0, 1] * 4


def test_a_seed_depends_on_the_root_the_instance_and_the_repeat_alone():
    seeds = [run.seed for run in planned()]
    among_others = planned("descent", instances=["tai15a", "tai12a"], repeats=5)
    assert [run.seed for run in among_others[5:8]] == seeds
    assert not set(seeds) & {run.seed for run in [*among_others[:5], *planned(seed=1)]}


def test_seeds_differ_even_where_chance_would_repeat_some():
    seeds = plan.seeds(0, "digest", 300_000)
    assert len(set(seeds)) == 300_000
    assert max(seeds) < 2**31
    assert seeds[:1000] == plan.seeds(0, "digest", 1000)


def test_equal_settings_name_the_same_run():
    assert ids(planned(stop={"iterations": 5e1, "seconds": None})) == ids(planned())
    assert len(planned("concentric", {"name": "concentric", "k": 1.0})) == 3


@pytest.mark.parametrize(
    "change", [{"stop": {"iterations": 51}}, {"relabel": True}, {"seed": 1}], ids=str
)
def test_other_settings_name_other_runs(change):
    assert not ids(planned(**change)) & ids(planned())


def test_an_instance_counts_by_its_content(tmp_path):
    first, twin, other = (
        ids(planned(instances=[write_instance(tmp_path / f"{name}.dat", last)]))
        for name, last in [("first", 6), ("twin", 6), ("first", 7)]
    )
    assert first == twin
    assert not first & other


def test_new_names_for_the_facilities_make_new_runs_with_the_same_seeds(tmp_path):
    def plant(first):
        for matrix, (a, b) in {"flow": (first, "Ward"), "distance": ("East", "West")}.items():
            (tmp_path / f"{matrix}.csv").write_text(f",{a},{b}\n{a},0,2\n{b},1,0\n")
        return planned(instances=[f"{tmp_path}/flow.csv+{tmp_path}/distance.csv"])

    old, new = plant("Lab"), plant("Pharmacy")
    assert not ids(old) & ids(new)
    assert [run.seed for run in old] == [run.seed for run in new]


def test_seeds_are_those_of_the_first_version():
    assert [run.seed for run in planned(repeats=2)] == [394696933, 1463004109]


def test_different_files_of_one_name_are_kept_apart(tmp_path):
    files = [
        write_instance(tmp_path / folder / "plant.dat", 6 + n) for n, folder in enumerate("ab")
    ]
    assert len({run.cell.instance_name for run in planned(instances=files)}) == 2


def test_best_known_becomes_each_instances_own_target():
    runs = planned(instances=["tai12a", "tai15a"], repeats=1, stop={"target": "best_known"})
    assert [run.cell.stop.target for run in runs] == [224416, 388214]


@pytest.mark.parametrize(
    ("solver", "shared"),
    [
        ("tabu", {"repeats": 10_000_001}),
        ("tabu", {"repeats": 100_000, "instances": ["*"]}),
        ("tabu", {"repeats": 1_000_000, "instances": ["tai*a"]}),
        ({"name": "tabu", "grid": dict.fromkeys("abcd", np.arange(100).tolist())}, {}),
    ],
)
def test_a_plan_above_the_limit_is_refused_before_anything_is_loaded(solver, shared, monkeypatch):
    monkeypatch.setattr(QAP, "instances", None)
    with pytest.raises(InputError, match="the limit is 10,000,000"):
        planned(solver, **shared)


def test_a_solver_of_the_other_problem_is_refused_as_such():
    with pytest.raises(InputError, match="dowsland solves pallet instances, and tai12a is not one"):
        planned("dowsland")
