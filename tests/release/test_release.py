"""Holds the package to what was released. CONTRIBUTING.md says when the recordings may change."""

import json

import pytest

from tests.release import names, observe

RECORDED = observe.recorded_runs()


def test_every_run_keeps_its_id_cost_and_solution(tmp_path):
    made = observe.made_runs(tmp_path)
    assert [run for run in RECORDED if run not in made] == []
    assert len(made) == len(RECORDED)


def test_every_strategy_is_recorded():
    assert set(map(observe.strategy_of, RECORDED)) == names.strategies().keys()


def test_every_released_name_and_default_stays():
    assert names.offered() == names.recorded()


def test_every_released_call_still_binds():
    released, present = json.loads(observe.SIGNATURES.read_text()), observe.signatures()
    assert released.keys() == present.keys()
    for name, parameters in released.items():
        assert observe.lost_parameters(parameters, present[name]) == [], name


@pytest.mark.parametrize(
    ("present", "sound"),
    [
        (["positional_or_keyword a", "keyword_only c=2", "keyword_only b=1"], True),
        (["positional_or_keyword z=0", "positional_or_keyword a", "keyword_only b=1"], False),
        (["positional_or_keyword a", "keyword_only b=2"], False),
        (["positional_or_keyword a", "keyword_only b=1", "keyword_only c"], False),
        (["positional_or_keyword a"], False),
    ],
)
def test_a_broken_signature_is_noticed(present, sound):
    released = ["positional_or_keyword a", "keyword_only b=1"]
    assert (not observe.lost_parameters(released, present)) == sound
