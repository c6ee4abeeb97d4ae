"""Each command line and call of `cases.yaml` does what it did when it was released."""

from functools import cache

import pytest
import yaml

from tests.release import cases, names, recordings

EVERY_CASE = [
    pytest.param(section, case, id=f"{section}: {case:.90}")
    for section in cases.CASES
    for case in cases.CASES[section]
]


@pytest.mark.parametrize(("section", "case"), EVERY_CASE)
def test_it_does_what_it_did(section, case):
    if not cases.can_be_observed(section):
        pytest.skip("it was recorded under another version of Python")
    released, present = dict(recordings.read(section)[case]), cases.observed(section, case)
    assert present.keys() == released.keys(), present
    if "config" in released:
        assert meaning(present.pop("config")) == meaning(released.pop("config"))
    if "files" in released:
        files, now = released.pop("files"), present.pop("files")
        assert {name: now.get(name) for name in files} == files
    if "runs" in released:
        runs, made = released.pop("runs"), present.pop("runs")
        assert [run for run in runs if recordings.is_current(*run[:3]) and run not in made] == []
        assert len(made) == len(runs)
    assert present == released


@pytest.mark.parametrize("section", cases.CASES)
def test_no_recorded_case_is_dropped(section):
    assert sorted(cases.CASES[section]) == sorted(recordings.read(section))


def meaning(config):
    """Without what changes nothing: a null limit or address, and a parameter at its default."""
    config = dict(config)
    if isinstance(config.get("backend"), dict):
        config["backend"] = without_nulls(config["backend"])
    if isinstance(config.get("reuse"), str):
        config["reuse"] = [config["reuse"]]
    for key, simplified in (("sweep", meaning), ("solvers", entry_meaning)):
        if key in config:
            config[key] = list(map(simplified, config[key]))
    return config


def entry_meaning(entry):
    grid = entry.get("grid", {}).items()
    return entry | {
        "grid": {
            name: values for name, values in grid if (name, values) not in defaults(entry["name"])
        },
        "stop": without_nulls(entry["stop"]),
    }


@cache
def defaults(solver):
    own = (words for name, words in names.strategies().items() if name.split()[1] == solver)
    pairs = (word.split("=") for words in own for word in words)
    return [(name, [yaml.safe_load(text)]) for name, text in pairs]


def without_nulls(mapping):
    return {key: value for key, value in mapping.items() if value is not None}
