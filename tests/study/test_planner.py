import json
import re
import shutil
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import qapbench
from qapbench.core.keys import labelled_pairs
from qapbench.core.stop import Stop
from qapbench.qap.io.formats.dat import write_dat
from qapbench.qap.problem import QAP, Qap
from qapbench.qap.report.floor_plan import FloorPlan, points_from
from tests.release.user import command
from tests.runner.plans import lines

PLANT = "instances=trips.csv+bays.csv", "solver=tabu", "stop.iterations=200", "output=out"


@pytest.fixture(autouse=True)
def _plant(folder):
    files = {
        "trips": "from,to,trips\n=Cut,Weld,50\nWeld,no,40\nno,=Cut,5",
        "bays": "bay,x,y\nSüd,0,0\n1.10,10,0\n1.1,20,0\nD,30,0",
        "today": "facility,location\n'=Cut,Süd\nno,1.10\nWeld,1.1",
    }
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text, encoding="utf-8")


def test_from_todays_layout_to_a_proved_saving(said):
    text = said(*PLANT, "current=today.csv")
    assert "has cost 1000, which is proved optimal" in text
    assert "Today's layout costs 1450. The answer saves 450 (31.0%), and moves" in text
    assert "3 departments from 'trips.csv' (a from-to list" in text
    assert Path("out/plant_trips+bays.png").exists()
    check = "task=check", PLANT[0]
    assert "It costs 1450" in said(*check, "solution=today.csv")
    assert "It costs 1000" in said(*check, "solution=out/solutions/trips+bays.csv")
    assert "constraints on 'Weld'" in said(*check, "solution=today.csv", "fixed={Weld:D}", status=1)
    assert "no department needs to move" in said(*PLANT, "current=out/solutions/trips+bays.sln")


def test_constraints_go_by_label_and_are_part_of_a_runs_identity(said):
    said(*PLANT)
    text = said(
        *PLANT, "fixed={Weld:Süd}", "forbidden={no:[1.10]}", "relabel=true", "current=today.csv"
    )
    assert "has cost 1350, which is proved optimal" in text
    assert "costs 1450, and breaks the constraints on 'Weld', 'no'" in text
    Path("mine.yaml").write_text(
        "fixed: {Weld: Süd}\nforbidden: {no: [1.10]}\nrelabel: true", "utf-8"
    )
    said(*PLANT, "+experiment=mine.yaml")
    assert sorted(line["cost"] for line in lines("out")) == [1000, 1350]
    assert "has cost 1450" in said(*PLANT, "+experiment=mine.yaml", "forbidden={=Cut:1.10}")
    whole = said("task=report", "output=out")
    assert whole.count("which is proved optimal") == 3


def test_a_bad_layout_or_constraint_is_refused_before_any_run(said):
    Path("today.csv").write_text("facility,location\nWeld,D\nno,D")
    assert "share location D" in said(*PLANT, "current=today.csv", status=2)
    assert "unknown location 'E'" in said(*PLANT, "fixed={Weld:E}", status=2)
    assert "is a pallet instance" in said("instances=E16", "fixed={1:2}", status=2)
    assert "did you mean euclidean" in said(*PLANT, "metric=euclid", status=2)
    assert not Path("out").exists()


def test_without_labels_the_command_line_counts_from_1_and_python_from_0(said):
    said(*PLANT, "instances=tai12a", "fixed={1:12}")
    runs = qapbench.run(
        instances="tai12a", solver="tabu", stop={"iterations": 200}, fixed={0: 11}, output="out"
    )
    assert runs["solution"][0].startswith("12 ")
    assert len(lines("out")) == 1


def test_placements_as_they_are_typed():
    assert labelled_pairs("forbidden", "", "{Paint shop: [B 1, 'C, D'], 1.10:Süd}") == {
        "Paint shop": ["B 1", "C, D"],
        "1.10": "Süd",
    }
    with pytest.raises(ValueError, match="is written as in"):
        labelled_pairs("fixed", "", "{Weld}")


def test_locations_are_placed_by_their_distances_and_labels_stay_text():
    along = np.array([0, 3, 4, 9])
    distance = np.abs(along - along[:, None])
    x, y = points_from(distance).T
    assert np.abs(x - x[:, None]) * 9 == pytest.approx(distance, abs=1e-6)
    assert np.ptp(y) < 1e-6
    plant = qapbench.Instance(np.ones((2, 2)), distance, facility_names=[r"$\bad$", "007"])
    plan = FloorPlan(plant, None, np.array([3, 0]), None)
    plan.draw(canvas := Figure(plan.inches))
    canvas.draw_without_rendering()
    assert [text.get_text() for text in canvas.axes[0].texts][:2] == ["007\n[1]", "[2]"]
    assert "placed by their distances" in plan.legend


def test_the_proof_is_announced_made_once_and_kept(said):
    first = said(*PLANT)
    assert "trying to prove the optimum of trips+bays" in first
    (file,) = Path("out/proofs").glob("*.jsonl")
    proof = file.read_text()
    for text in said("task=report", "output=out"), said(*PLANT, "seed=2"):
        assert ("has cost 1000, which is proved optimal" in text, "trying" in text) == (True, False)
    assert [file.read_text() for file in Path("out/proofs").glob("*.jsonl")] == [proof]
    runs = qapbench.read_runs("out")
    assert runs["solver"].tolist() == ["tabu", "tabu"]
    assert [details["lower_bound"] for details in runs["details"]] == [1000, 1000]


def test_a_damaged_proof_proves_nothing(said):
    said(*PLANT)
    (file,) = Path("out/proofs").glob("*.jsonl")
    file.write_text(file.read_text().replace('"cost":1000', '"cost":1450'))
    assert "which is proved optimal" not in said("task=report", "output=out")


def test_a_portfolios_own_proof_needs_no_second_one(said):
    members = "solver=portfolio", "solver.members=[tabu,exact]", "stop.iterations=20000"
    assert "has cost 1000, which is proved optimal" in said(*PLANT, *members)
    assert not Path("out/proofs").exists()
    text = said(*PLANT, *members, "instances=chr12a", "stop.iterations=200000")
    assert "proved optimal on chr12a (9552)" in text


def test_a_report_loads_each_instance_as_it_was_made_wherever_its_runs_are_copied(said):
    Path("far.csv").write_text("bay,x,y\nA,0,0\nB,3,4\nC,9,12")
    said(*PLANT, "instances=trips.csv+far.csv", "metric=euclidean")
    qapbench.run(instances="trips.csv+far.csv", fixed={0: 1}, stop={"iterations": 9}, output="out")
    said(*PLANT, "instances=tai12a", "output=other")
    shutil.copytree("out/runs", "other/runs", dirs_exist_ok=True)
    text = said("task=report", "output=other")
    assert (text.count("The best answer for"), "not checked" in text) == (2, False)
    assert {line["source"] for line in lines("out")} == {
        "{instances: trips.csv+far.csv, metric: euclidean}",
        "{instances: trips.csv+far.csv, fixed: {0: 1}}",
    }


def test_a_file_that_has_moved_is_found_after_a_command_has_named_it(said):
    said(*PLANT, "current=today.csv")
    Path("moved").mkdir()
    Path("bays.csv").rename("moved/bays.csv")
    assert "cannot be compared with today.csv" in said("task=report", "output=out")
    said(*PLANT, "instances=trips.csv+moved/bays.csv")
    assert "which is proved optimal" in said("task=report", "output=out")


def test_a_report_can_do_without_todays_layout(said):
    said(*PLANT, "current=today.csv")
    assert "Today's layout" in said("task=report", "output=out")
    assert "Today's layout" not in said("task=report", "output=out", "current=null")
    Path("today.csv").unlink()
    assert "current is ignored: today.csv is gone" in said("task=report", "output=out")
    assert "today.csv" in said("task=report", "output=out", "current=today.csv", status=2)


def test_a_cheaper_answer_of_the_proof_is_named_and_an_outdated_proof_is_not_believed(said):
    words = "instances=uniform:n=8", "solver=tabu", "stop.iterations=0", "output=out"
    plant = qapbench.load("uniform:n=8")
    least = min(map(plant.cost, permutations(range(8))))
    assert f"came upon an answer that costs only {least}." in said(*words)
    (run,), (file,) = lines("out"), Path("out/proofs").glob("*.jsonl")
    false = run | {"id": "0" * 24, "columns": {"lower_bound": run["cost"], "optimal": True}}
    Path("out/proofs/later.jsonl").write_text(json.dumps(false) + "\n")
    assert qapbench.read_runs("out")["details"][0]["lower_bound"] == least
    file.unlink()
    assert f"the lower bound is {least}, so" in said("task=report", "output=out")


def test_a_run_is_checked_against_any_instance_with_its_numbers(said):
    Path("a.dat").write_text("3  0 9 1 9 0 5 1 5 0  0 2 7 2 0 3 7 3 0")
    shutil.copy("a.dat", "b.dat")
    said(*PLANT, "instances=b.dat")
    (file,) = Path("out/runs").glob("*.jsonl")
    file.write_text(json.dumps(lines("out")[0] | {"solution": "1 3 2"}) + "\n")
    said(*PLANT, "instances=a.dat", "seed=1")
    Path("b.dat").unlink()
    assert "on b is left out, as its record is wrong" in said("task=report", "output=out")


def test_a_copy_of_a_public_instance_is_found_by_its_name(said):
    write_dat(qapbench.load("tai12a"), Path("tai12a.dat"))
    said("instances=tai12a.dat", "solver=exact", "output=out")
    Path("tai12a.dat").unlink()
    assert "proved optimal on tai12a" in said("task=report", "output=out")


def test_a_report_says_how_far_from_the_optimum_an_answer_can_be(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nug = qapbench.load("nug20")
    write_dat(qapbench.Instance(2 * nug.flow, nug.distance), "own.dat")
    monkeypatch.setattr(Qap, "proof", lambda *_: ("exact", Stop(iterations=700_000)))
    text = " ".join(command("instances=own.dat stop.iterations=20000 jobs=1 output=out")[1].split())
    cost, bound, excess = re.search(
        r"cost (\d+); the lower bound is (\d+), so it is at most (\S+)%", text
    ).groups()
    assert int(cost) == 5140
    assert 4392 < int(bound) < 5140
    assert (
        0 <= float(excess) - 100 * (int(cost) / int(bound) - 1) < (0.1 if float(excess) < 10 else 1)
    )
    assert "bounds=60" in text


def test_a_study_gets_the_bounds_that_it_asks_for_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = "instances=had12,nug12 solver=tabu stop.iterations=5000 bounds=600 jobs=1 output=out"
    for _ in range(2):
        assert command(words)[0] == 0
        assert len(list(Path("out/proofs").glob("*.jsonl"))) == 1
    assert Path("out/bounds.csv").read_text("utf-8-sig").split()[1:] == [
        "had12,1652,1652,0",
        "nug12,578,578,0",
    ]


def test_only_a_planners_own_plant_gets_a_timed_attempt_unasked(tmp_path):
    write_dat(generated := qapbench.generate("grid", 20, seed=1), tmp_path / "own.dat")
    own = qapbench.load(tmp_path / "own.dat")
    attempts = [
        QAP.proof(*case) for case in ((own, {}, True), (own, {}, False), (generated, {}, True))
    ]
    assert attempts == [("exact", Stop(4)), None, None]
