"""Folders that a release stored open whole, report as they did, and resume."""

import pytest

import qapbench
from tests.release import folders, recordings
from tests.release.cases import csv_rows
from tests.release.folders import OUT
from tests.release.user import command, stored_records, working_folder

each_folder = pytest.mark.parametrize("folder", folders.stored_folders())


@each_folder
def test_it_opens_whole(folder):
    def facts(run):
        results = ["cost", "solution", "trace"] if run["status"] == "ok" else ["error"]
        planned = ["instance", "digest", "solver", "revision", "parameters", "seed", "status"]
        return {name: run[name] for name in planned + results}

    stored = list(map(facts, stored_records(folders.STORED / folder)))
    read = list(map(facts, qapbench.read_runs(folders.STORED / folder).to_dict("records")))
    assert len(read) == len(stored) > 0
    assert [run for run in stored if run not in read] == []


@each_folder
def test_it_reports_as_it_did(folder):
    with folders.copy_of(folder):
        assert_reported_as(folder)


@pytest.mark.parametrize("name", ["own_files", "generated", "plant", "several_commands"])
def test_a_new_folder_reports_as_a_stored_one(name):
    for run in stored_records(folders.STORED / "d6afb6a" / name):
        if not recordings.is_current(run["problem"], run["solver"], run["revision"]):
            pytest.skip("its strategy has been revised")
    with working_folder():
        folders.write_again(f"d6afb6a/{name}")
        for file in [*OUT.glob("*.csv"), *OUT.glob("*.png"), *OUT.glob("solutions/*")]:
            file.unlink()
        assert_reported_as(f"d6afb6a/{name}")


@each_folder
def test_it_resumes_with_only_the_failed_and_revised_runs(folder):
    with folders.copy_of(folder):
        before = stored_records(OUT)
        failed = [run["id"] for run in before if run["status"] != "ok"]
        earlier_files = set(OUT.glob("runs/*.jsonl"))
        assert folders.write_again(folder) == (1 if failed else 0)
        for file in earlier_files:
            assert file.read_bytes() == (folders.STORED / folder / "runs" / file.name).read_bytes()
            file.unlink()
        made = stored_records(OUT)
    assert [run["id"] for run in made if run["status"] != "ok"] == failed
    released = {(run["solver"], run["instance"]): run["revision"] for run in before}
    for run in made:
        if run["status"] == "ok":
            assert not recordings.is_of_a_plugin(run["revision"])
            assert run["revision"] != released[run["solver"], run["instance"]]


def test_a_report_takes_its_keys_from_the_command_line():
    options = "control=RoTS", "iterations=1", "seconds=60", "within=50", "target={nug12:9999}"
    with folders.copy_of("d6afb6a/qaplib"):
        words = " ".join(f"report_options.{option}" for option in options)
        status, text = command(f"task=report output={OUT} title=Renamed {words}")
        targets = csv_rows(OUT / "time_to_target.csv")
    assert (status, text.split()[0]) == (0, "Renamed")
    assert any("9999" in ",".join(row) for row in targets)


def assert_reported_as(folder):
    released, present = recordings.read("folders")[folder], folders.reported()
    assert present["status"] == released["status"]
    assert set(released["columns"].split()) <= set(present["columns"].split())
    for key in ("files", "answers"):
        assert {name: present[key].get(name) for name in released[key]} == released[key]
    # An instance that is not found again is "not checked", and nothing is proved of it.
    assert present["proved"] >= released["proved"]
    assert present["unchecked"] <= released["unchecked"]
    assert len(csv_rows(OUT / "runs.csv")) == 1 + len(stored_records(OUT))
