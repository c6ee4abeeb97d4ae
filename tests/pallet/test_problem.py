import pickle
from dataclasses import replace
from threading import Event

import pytest

from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Reference, Trial
from qapbench.core.stop import Stop
from qapbench.pallet.equivalence import smallest_equivalent
from qapbench.pallet.problem import PALLET
from qapbench.papers import read_published
from tests.pallet.plain import most_boxes


def run(spec, solver="auto", **parameters):
    (instance,), strategy = PALLET.instances(spec, {}), PALLET.strategies.resolve(Reference(solver))
    instance = pickle.loads(pickle.dumps(instance))
    outcome = PALLET.run(
        instance, strategy, Trial(strategy.validate(parameters), Stop(), 1), Event(), Incumbent()
    )
    PALLET.verify(instance, outcome)
    return instance, outcome


@pytest.mark.parametrize(
    "spec",
    [
        "E16",
        "e16",
        "E2*",
        "E99",
        "1200x800",
        "120 x 80 : 26×15",
        "0x5:-1x1",
        "axb:1x2",
        "random:1-2",
    ],
)
def test_pallets_are_recognised(spec):
    assert PALLET.recognises(spec)


@pytest.mark.parametrize("spec", ["nug30", "els19", "e*", "*", "4x4.dat", "a/4x4", "f.csv+d.csv"])
def test_the_rest_is_left_to_the_qap(spec):
    assert not PALLET.recognises(spec)


def test_the_catalogue_is_the_paper_s():
    rows = [(i.name, *i.pallet, *i.box, i.optimum) for i in PALLET.instances("E*", {})]
    assert rows == list(read_published("yamassaki_tables_1_2").iloc[:, :6].itertuples(index=False))


def test_a_digest_is_of_the_content():
    specs = ["E16", "120.0 × 100:26x15:overhang=0", "E16:overhang=1", "120x100:26x15:overhang=1"]
    first, second, third, fourth = (PALLET.instances(spec, {})[0].digest for spec in specs)
    assert first == second != third == fourth


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("E99", "unknown instance"),
        ("1200x800", "write the pallet and the box"),
        ("9x9:2x1:overhng=1", "did you mean overhang"),
        ("9x9:absent.csv", "no such file"),
        ("random:ten", "whole numbers"),
        ("random:30-20", "from 1 to 100"),
        ("random:10-19:count=0", "count must be"),
    ],
)
def test_bad_specs(spec, cause):
    with pytest.raises(InputError, match=cause):
        PALLET.instances(spec, {})


def test_generated_pallets_are_seeded_and_their_optima_true():
    ten = PALLET.instances("random:10-19:count=10", {})
    assert ten[:4] == PALLET.instances("random:10-19:count=4:seed=0", {})
    assert ten[:4] != PALLET.instances("random:10-19:count=4:seed=1", {})
    assert len({instance.digest for instance in ten}) == 10
    for instance in ten[:3]:
        small = smallest_equivalent(instance.floors[1])
        assert 10 <= instance.optimum == most_boxes(*small.sides, small.long, small.short) <= 19


def test_boxes_are_filled_in_from_the_instance():
    for spec in ("E18", "120x100:35x12"):
        columns = run(spec, "dowsland", boxes="optimum")[1].columns
        assert (columns["boxes"], columns["count"], columns["solved"]) == (26, 26, True)


@pytest.mark.parametrize("option", ["overhang=0.04", "centre=true"])
def test_overlapping_boxes_move_with_their_layer(option):
    assert run(f"1.1x0.6:0.7x0.6:{option}", "dowsland", boxes=2)[1].cost > 0


def test_a_short_search_of_several_faces_gives_a_sound_load():
    assert run("1200x800x1500:251x173x131", "dowsland", moves=30)[1].cost == 0


def test_overlap_left_is_the_cost():
    _, outcome = run("1.3x0.6:0.7x0.6", "dowsland", boxes=2)
    assert (outcome.cost, outcome.columns["count"], outcome.columns["solved"]) == (0.06, 1, False)


@pytest.mark.parametrize(
    ("spec", "change", "cause"),
    [
        ("4x2:2x1", {"solution": "(0,0,2,1) (1,0,1,2)"}, "overlap"),
        ("4x2:2x1", {"solution": "(3,0,2,1)"}, "outside"),
        ("4x2:2x1:overhang=0.5", {"solution": "(0,-1,2,1)"}, "outside"),
        ("4x2:2x1", {"solution": "(0,0,1,1)"}, "wrong size"),
        ("4x2:2x1", {"solution": "(0,0,2,1)"}, "holds 1"),
        ("4x2:2x1", {"cost": 3}, "overlap is 0"),
        ("4x2:2x1", {"columns": {"count": 4, "upper_bound": 3}}, "no upper bound"),
        ("4x2x2:2x1x1", {"solution": "3*1: (0,0,2,1)"}, "too high"),
        ("4x2x2:2x1x1:box_weight=2:max_weight=3", {"solution": "2*1: (0,0,2,1)"}, "too heavy"),
        ("4x2x2:2x1x1", {"details": {"least_support": 0.9}}, "least support is 1,"),
        ("3x4:2x4:overhang=0.5", {"details": {"least_support": 1}}, "least support is 0.75,"),
    ],
)
def test_verification_catches_a_false_outcome(spec, change, cause):
    instance, outcome = run(spec)
    with pytest.raises(ValueError, match=cause):
        PALLET.verify(instance, replace(outcome, **change))
