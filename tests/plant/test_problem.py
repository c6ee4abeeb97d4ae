"""Plants with rules, through the command line and `qapbench.run`."""

import hashlib
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import qapbench
from qapbench.core.run import Outcome
from qapbench.plant import cordeau
from qapbench.plant.load import load
from qapbench.plant.problem import PLANT
from tests.qap.io.formats.forms import rows_of, write_workbook
from tests.release.user import blank_figures, command

TRIPS = "from,to,trips\nCut,Weld,85\nWeld,Paint,70\nPaint,Pack,95\nCut,Pack,30\n"
HALLS = "hall,x,y,capacity\nN,0,0,60\nE,20,0,50\nS,50,0,70\n"
AREAS = "department,area,staff\nCut,30,2\nWeld,30,5\nPaint,25,1\nPack,25,4\n"
TODAY = "facility,location\nCut,N\nWeld,S\nPaint,N\nPack,S\n"
PLANT_KEYS = "instances=trips.csv+halls.csv sizes=areas.csv capacities=halls.csv"
SMALL = "3 2 2\n0 1 4\n1 0 2\n4 2 0\n0 5\n5 0\n1 9\n9 1\n3 3\n2 2 2\n4 4\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"trips": TRIPS, "halls": HALLS, "areas": AREAS, "today": TODAY}.items():
        Path(f"{name}.csv").write_text(text)
    with blank_figures():  # The manual's example draws a plant in full.
        yield


def test_a_study_is_stored_reported_and_run_again_from_its_config():
    keys = "current=today.csv max_moves=3 alternatives=2 'apart=[[Paint,Weld,20]]'"
    status, text = command(f"{PLANT_KEYS} {keys} jobs=1 output=out")
    assert status == 0
    assert "has cost 2000, which is proved optimal" in text
    savings = pd.read_csv("out/savings_trips+halls.csv")
    assert savings["cost"].tolist()[::3] == [14000, 2000]
    assert Path("out/plant_trips+halls.png").exists()
    assert "proved optimal" in command("task=report output=out")[1]
    assert command("+experiment=out/config.yaml")[0] == 0
    assert len(qapbench.read_runs("out")) == 1
    check = f"task=check {PLANT_KEYS} solution=out/solutions/trips+halls.csv"
    status, text = command(check)
    assert (status, text.splitlines()[-1]) == (0, "It costs 2000. It keeps every rule.")
    status, text = command(f"{check} 'near=[[Paint,Weld,5]]'")
    assert (status, "these rules: Weld and Paint at most 5 apart" in text) == (1, True)


def test_the_report_takes_its_alternatives_from_all_runs():
    keys = {"capacities": 1, "alternatives": 4, "repeats": 20, "stop": {"iterations": 1}}
    runs = qapbench.run(instances=["uniform:n=12"], solver="grasp", jobs=1, output="out", **keys)
    assert command("task=report output=out")[0] == 0
    costs = pd.read_csv(next(Path("out").glob("alternatives_*.csv")))["cost"]
    assert len(costs) == 4
    assert (costs <= sorted(set(runs["cost"]))[:4]).all()
    assert costs.is_unique


def test_one_file_gives_sizes_and_today_s_layout():
    Path("a.csv").write_text("department,area,today\nCut,30,N\nWeld,30,S\nPaint,25,N\nPack,25,S")
    keys = {"sizes": "a.csv", "current": "a.csv", "capacities": "capacity"}
    plant = load("trips.csv+halls.csv", keys)
    assert (plant.current, plant.reading.remarks) == ([0, 2, 0, 2], [])


def test_an_own_file_keeps_the_sizes_that_are_not_given_and_shares_grasp_with_the_qap():
    Path("small.txt").write_text(SMALL)
    assert load("small.txt", {"sizes": {0: 1}}).sizes.tolist() == [1, 2, 2]
    assert (
        command("'instances=[uniform:n=5,small.txt]' solver=grasp stop.iterations=9 jobs=1")[0] == 0
    )


def test_run_takes_the_rules_and_both_strategies():
    runs = qapbench.run(
        instances=["trips.csv+halls.csv"],
        sizes={"Cut": 30, "Weld": 30, "Paint": 25, "Pack": 25},
        capacities=[60, 50, 70],
        near=[(0, "Pack", 20)],
        solvers=["auto", "grasp"],
        stop={"iterations": 300},
        jobs=1,
        output="out",
    )
    assert runs["cost"].tolist() == [2000, 2000]
    assert "not checked" not in command("task=report output=out")[1]


def test_a_column_changes_nothing_by_itself_but_its_note_names_the_key(caplog):
    with pytest.raises(ValueError, match=r"give capacities.*'capacities=capacity' would use it"):
        qapbench.load("trips.csv+halls.csv")
    plant = load("trips.csv+halls.csv", {"sizes": "areas.csv", "capacities": "capacity"})
    assert (plant.sizes.tolist(), plant.capacities.tolist()) == ([30, 30, 25, 25], [60, 50, 70])
    assert "left out the columns 'staff'" in caplog.text
    assert "'capacity'" not in "".join(plant.reading.remarks)


def test_sizes_from_a_workbook_bring_departments_without_flows():
    sheets = {
        "Flow": TRIPS,
        "Distance": HALLS,
        "Areas": AREAS + "Office,10,9\nTotal area,120,21",
    }
    write_workbook(Path("a.xlsx"), **{name: rows_of(text) for name, text in sheets.items()})
    for sizes in ("Areas", "area", "a.xlsx", "a.xlsx!Areas"):
        plant = load("a.xlsx", {"sizes": sizes, "capacities": "Distance"})
        assert (plant.departments.labels[-1], plant.sizes.sum()) == ("Office", 120)
    assert load("a.xlsx", {"sizes": "staff", "capacities": 20}).sizes.sum() == 21


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (AREAS.replace("Weld", "Wled"), "lacks 'Weld', but has 'Wled'"),
        (AREAS.replace("Weld,30", "Weld,"), "cell B3.*'Weld' has no number"),
        (AREAS.replace("Weld,30", "Weld,-3"), "negative"),
        (AREAS + "Cut,3,3", "'Cut' appears again"),
        (AREAS.replace("area", "cost"), "could each be meant"),
        (HALLS, "no column of departments"),
        (AREAS.replace("staff", "team size"), "could each be meant"),
        (re.sub(r",\d+,", ",tbd,", AREAS), "'tbd' is not a number"),
        (AREAS + "Office,about 9,1", "'about 9' is not a number"),
    ],
)
def test_a_bad_table_of_sizes_is_refused(text, cause):
    Path("areas.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        load("trips.csv+halls.csv", {"sizes": "areas.csv", "capacities": 100})


def test_a_plan_that_breaks_a_rule_fails_its_check():
    plant = load("trips.csv+halls.csv", {"sizes": "areas.csv", "capacities": "capacity"})
    right = Outcome(2000, 1, 0, "1 1 2 2")
    PLANT.verify(plant, right)
    for wrong, cause in (
        (replace(right, cost=1999), "costs 2000"),
        (replace(right, solution="1 1 1 2"), r"capacity of N \(85 in 60"),
        (replace(right, details={"alternatives": ["1 1 2 4"]}), "each department has a location"),
    ):
        with pytest.raises(ValueError, match=cause):
            PLANT.verify(plant, wrong)


def test_a_strategy_of_the_qap_is_refused_for_a_plant_with_rules():
    with pytest.raises(ValueError, match="a plant with rules; use auto or grasp"):
        qapbench.run(instances="nug12", alternatives=2, solver="tabu")


def test_cordeaus_set_and_format(monkeypatch):
    assert (len(PLANT.expand("cordeau")), len(PLANT.expand("30-20-*"))) == (20, 4)
    Path("20-15-35.txt").write_text(SMALL)
    assert qapbench.plant.solve("20-15-35.txt").cost == 65
    monkeypatch.setenv("QAPBENCH_DATA", ".")
    monkeypatch.setenv("QAPBENCH_SOURCES", "data")
    with pytest.raises(ValueError, match=r"20-15-35\.txt is corrupt"):
        load("20-15-35")
    entry = replace(
        cordeau.entries()["20-15-35"], checksum=hashlib.sha256(SMALL.encode()).hexdigest()
    )
    monkeypatch.setitem(cordeau.entries(), entry.name, entry)
    assert (load("20-15-35").best_known, load("20-15-35", {"fixed": {0: 1}}).best_known) == (
        1471896,
        None,
    )
    Path("cordeau").write_text("2 0 1 1 0 0 1 1 0")
    assert not PLANT.recognises("cordeau")


def test_numbered_departments_and_a_long_list_of_others():
    Path("f.csv").write_text("from,to,trips\n1,2,5\n2,3,4")
    others = "".join(f"{at},,{at + 10}\n" for at in range(4, 60))
    for text in (
        "No,Area (m2),Dept\n" + others + "1,30,3\n2,10,1\n3,20,2",
        "Area,Dept\n2,2\n3,3\n1,1",
    ):
        Path("s.csv").write_text(text)
        sizes = load("f.csv+halls.csv", {"sizes": "s.csv!Area", "capacities": 99}).sizes
        assert (sizes / sizes[0]).tolist() == [1, 2, 3]


def test_grasp_takes_no_default_from_its_namesake():
    assert (
        command(f"{PLANT_KEYS} solver=grasp solver.elite=3 stop.iterations=20 jobs=1 output=out")[0]
        == 0
    )
    assert qapbench.read_runs("out")[["alpha", "elite"]].to_numpy().tolist() == [[0.5, 3]]


def test_two_problems_in_one_folder_keep_their_own_files_and_revisions():
    Path("halls.csv").write_text(HALLS + "W,0,30,50\n")
    for keys in ("instances=trips.csv+halls.csv", PLANT_KEYS):
        status, text = command(f"{keys} stop.iterations=50 jobs=1 output=out")
    assert (status, "covers 1 of the 2 runs" in text) == (0, True)
    assert "superseded" not in command("task=report output=out")[1]
    plans = map(pd.read_csv, sorted(Path("out/solutions").glob("*.csv"), reverse=True))
    assert [plan["location"].nunique() for plan in plans] == [4, 2]
    assert len([*Path("out").glob("*traces.csv")]) == 2


@pytest.mark.parametrize("text", ["4 {cost}\n2 3 1 4", "4 {cost}\n3 1 2 4", "1 2 0 3"])
def test_todays_layout_is_read_as_it_is_without_rules(text):
    Path("halls.csv").write_text(HALLS + "W,0,35,50\n")
    cost = qapbench.load("trips.csv+halls.csv").cost([1, 2, 0, 3])
    Path("now.sln").write_text(text.format(cost=cost))
    assert load("trips.csv+halls.csv", {"current": "now.sln"}).current == [1, 2, 0, 3]


def test_a_file_that_is_named_again_is_the_only_one_searched():
    Path("bays.csv").write_text("bay,x,y,dept\nA,0,0,Weld\nB,9,0,Cut\nC,0,7,Pack\nD,5,5,Paint")
    plant = load("trips.csv+bays.csv", {"current": "bays.csv", "max_moves": 2})
    assert (plant.current, plant.reading.remarks) == ([1, 0, 3, 2], [])


@pytest.mark.parametrize(("unit", "differ"), [("m²", False), ("sqm", False), ("ft²", True)])
def test_units_of_area_are_compared_wherever_they_stand(unit, differ):
    Path("s.csv").write_text("dept,Area (m²)\nCut,30 m²\nWeld,30 m²\nPaint,25 m²\nPack,25 m²")
    Path("c.csv").write_text(f"hall,space\nN,60 {unit}\nE,50 {unit}\nS,70 {unit}")
    plant = load("trips.csv+halls.csv", {"sizes": "s.csv", "capacities": "c.csv"})
    assert "".join(plant.reading.remarks).count("differ in their unit") == differ


def test_sizes_may_come_from_a_programs_records():
    pd.read_csv("areas.csv").to_json("areas.json", orient="records")
    plant = load("trips.csv+halls.csv", {"sizes": "areas.json", "capacities": 60})
    assert plant.sizes.tolist() == [30, 30, 25, 25]


def test_a_choice_of_locations_needs_no_other_rule():
    flow, distance = [[0, 1], [0, 0]], [[0, 1, 5], [1, 0, 7], [5, 7, 0]]
    assert qapbench.plant.solve(flow, distance, fixed={0: [2], 1: [0, 1]}).cost == 5


def test_the_plans_of_every_instance_without_a_best_known_cost_are_saved():
    for name in ("20-15-35.txt", "20-15-55.txt"):
        Path(name).write_text(SMALL)
    assert command("instances=20-15-35.txt,20-15-55.txt alternatives=2 jobs=1 output=out")[0] == 0
    assert len([*Path("out").glob("alternative_*_2.csv")]) == 2
