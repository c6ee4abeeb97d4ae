import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

import qapbench
from qapbench.cli import main
from tests.patience.clocks import wait_until
from tests.runner.plans import lines

STUDY = {"instances": ["tai15a", "tai17a"], "repeats": 4, "stop": {"iterations": 400}}
TUNE = {"trials": 15, "test": ["tai20a"], "space": {"tenure": {"low": 0, "high": 12}}}


def test_it_beats_poor_defaults_on_unseen_instances_and_drops_poor_trials():
    solver = {"name": "tabu", "tenure": 0, "aspiration": "none", "label": "TS"}
    runs = qapbench.run(solver=solver, tune=TUNE, output="out", **STUDY)
    gaps = runs.groupby("label")["gap_percent"].mean()
    assert gaps["TS tuned"] < gaps["TS default"]
    assert set(runs["instance"]) == {"tai20a"}
    training, trials = qapbench.read_runs("out/trials"), pd.read_csv("out/trials.csv")
    assert set(training["instance"]) == {"tai15a", "tai17a"}
    assert trials.groupby("state")["runs"].max().to_dict() == {"complete": 8, "dropped": 4}
    means = training.groupby("tenure")["gap_percent"].mean()
    complete = trials.loc[trials["state"] == "complete", "solver.tenure"].dropna()
    written = yaml.safe_load(Path("out/tuned.yaml").read_text())
    assert written["solvers"][0]["tenure"] == means[complete].idxmin()
    assert main(["+experiment=out/tuned.yaml"]) == 0
    assert len(lines("out")) == 8


def test_a_plug_in_is_tuned_past_the_candidates_that_fail():
    def mine(instance, *, rng, swaps: float = 1, kind="walk"):
        assert kind == "walk"
        table = qapbench.SwapTable(instance, rng.permutation(instance.n))
        table.walk(round(swaps), rng)
        return table.permutation

    space = {"swaps": {"low": 1.0, "high": 900, "log": True}, "kind": ["walk", "crash"]}
    runs = qapbench.run(solver=mine, tune=TUNE | {"space": space}, output="out", jobs=1, **STUDY)
    assert runs.loc[runs["label"] == "mine tuned", "swaps"].min() > 20
    assert "failed" in set(pd.read_csv("out/trials.csv")["state"])


def test_killed_half_way_it_resumes_and_repeats_no_run():
    study = STUDY | {"solver": "tabu", "stop": {"iterations": 40_000}, "tune": TUNE}
    Path("mine.yaml").write_text(yaml.safe_dump(study))
    words = ["task=tune", "+experiment=mine.yaml"]
    with subprocess.Popen([sys.executable, "-m", "qapbench", *words, "output=cut"]) as command:
        wait_until(lambda: sum(f.read_text().count("\n") for f in Path().glob("cut/*/*/*l")) > 20)
        command.kill()
    assert main([*words, "output=cut"]) == main([*words, "output=whole", "jobs=1"]) == 0
    cut, whole = (sorted(line["id"] for line in lines(f"{f}/trials")) for f in ("cut", "whole"))
    assert cut == whole
    assert len(set(cut)) == len(cut)


@pytest.mark.parametrize(
    ("tune", "message"),
    [
        ({"test": ["tai17a"]}, "no training instance, but has tai17a"),
        ({"test": []}, "needs tune.test"),
        ({"space": {}}, "needs tune.space"),
        ({"space": {"tenur": [1]}}, "did you mean tenure"),
        ({"space": {"tenure": {"low": 1.0, "high": 5}}}, "tenure must be"),
        ({"space": {"tenure": {"low": 5, "high": 1}}}, "in that order"),
        ({"space": {"tenure": {"low": 0, "high": 5, "log": True}}}, "a low above 0"),
        ({"trials": 0}, "trials must be"),
    ],
)
def test_a_bad_setting_is_named_before_any_run(tune, message):
    with pytest.raises(ValueError, match=message):
        qapbench.run(solver="tabu", tune=TUNE | tune, output="out", **STUDY)
    assert not Path("out").exists()


def test_the_worse_half_is_dropped_but_never_on_a_run_or_two(tmp_path):
    settings = {"trials": 5, "test": "nug14", "space": {"tenure": {"low": 0, "high": 30}}}
    keys = {"instances": "tai20a", "repeats": 8, "stop": {"iterations": 200}, "output": tmp_path}
    qapbench.run(solver="tabu", tune=settings, **keys)
    trials = pd.read_csv(tmp_path / "trials.csv")[1:]
    dropped = trials[trials["state"] == "dropped"]
    assert dropped["runs"].tolist() == [4, 4]
    assert dropped["mean_gap_percent"].isna().all()
    assert dropped["gap_when_dropped_percent"].notna().all()
