"""What overrides do to an experiment, as `--cfg` shows it."""

import pytest
import yaml

STUDY = """
title: Étude
instances: [tai12a]
repeats: 120
stop: {seconds: 1}
report: drezner.table1
solvers:
  - {name: concentric, runs: 5, grid: {k: [1, 2]}}
  - {name: concentric, runs: 9, k: 3}
  - {name: tabu, instances: [tai15a], repeats: 7, stop: {iterations: 1e3}}
"""


@pytest.fixture
def resolved(command, experiment):
    def resolve(*words, text=STUDY, **file):
        reply = command("--cfg", "job", experiment(text, **file), *words)
        assert reply.status == 0, reply.err
        return yaml.safe_load(reply.out)

    return resolve


def column(config, key):
    return [entry.get(key) for entry in config["solvers"]]


def limits(config):
    return [{key: value for key, value in stop.items() if value} for stop in column(config, "stop")]


def test_an_entry_has_its_own_settings_or_the_experiments(resolved):
    config = resolved()
    assert column(config, "instances") == [["tai12a"], ["tai12a"], ["tai15a"]]
    assert column(config, "repeats") == [120, 120, 7]
    assert limits(config) == [{"seconds": 1}, {"seconds": 1}, {"iterations": 1000}]
    assert config["output"] == "results/study"


def test_the_command_line_wins_over_both(resolved):
    config = resolved("repeats=2", "instances=[nug12]", "stop.seconds=3")
    assert column(config, "instances") == [["nug12"]] * 3
    assert column(config, "repeats") == [2] * 3
    assert limits(config) == [{"seconds": 3}, {"seconds": 3}, {"iterations": 1000, "seconds": 3}]
    assert limits(resolved("stop.seconds=")) == [{}, {}, {"iterations": 1000}]


def test_a_parameter_narrows_the_solvers_that_have_it(resolved):
    assert column(resolved("solver.k=2"), "grid") == [{"runs": [5], "k": [2]}, None]
    assert column(resolved("solver.grid.k=[7,8]"), "grid") == [
        {"runs": [5], "k": [7, 8]},
        {"runs": [9], "k": [7, 8]},
        None,
    ]


def test_a_solver_of_the_experiment_keeps_its_entries(resolved):
    config = resolved("solver=concentric")
    assert column(config, "grid") == [{"runs": [5], "k": [1, 2]}, {"runs": [9], "k": [3]}]
    assert config["report"] == "drezner.table1"


def test_another_solver_takes_their_place_and_gets_the_general_report(resolved):
    config = resolved("solver=descent")
    assert (column(config, "name"), column(config, "repeats")) == (["descent"], [120])
    assert config["report"] is None


@pytest.mark.parametrize(
    "text",
    [
        "solver: {name: concentric, k: 2}",
        "solver: {name: concentric, grid: {k: [2]}}",
        "# @package _global_\ndefaults:\n  - override /solver: concentric\nsolver: {k: 2}",
    ],
)
def test_a_plain_solver_key_serves_too(resolved, text):
    config = resolved(text=f"{text}\ninstances: tai12a")
    assert (column(config, "name"), column(config, "grid")) == (["concentric"], [{"k": [2]}])


def test_a_commands_words_are_not_interpolated(resolved):
    config = resolved(text='solvers: [{command: [sh, -c, "echo ${HOME}", "{seed}"]}]')
    assert column(config, "command") == [["sh", "-c", "echo ${HOME}", "{seed}"]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_experiment_may_come_from_windows(resolved, encoding):
    pasted = STUDY.replace("\n", "\r\n").replace("repeats: ", "repeats:\xa0")
    windows = resolved(text=pasted, encoding=encoding, name="étude 2")
    assert (windows["title"], windows["solvers"]) == ("Étude", resolved()["solvers"])
