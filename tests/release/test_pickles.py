"""Objects that a release pickled still load, though a pickle names their classes' modules."""

import pickle

import pytest

import qapbench
from tests.release.folders import COMMANDS, STORED
from tests.release.user import working_folder

FILES = {
    "from_file": "data/four.dat",
    "labelled": "flows.csv+distances.csv",
    "plant": "trips.csv+bays.csv",
}
ATTRIBUTES = "name n facilities digest best_known facility_names location_names".split()


@pytest.fixture(params=COMMANDS)
def objects(request):
    return pickle.loads((STORED / request.param / "objects.pickle").read_bytes())


def test_an_instance_loads(objects):
    instance = objects["instance"]
    assert isinstance(instance, qapbench.Instance)
    assert (instance.cost([2, 1]), instance.best_known, instance.linear) == (12, 12, None)
    assert instance.flow.tolist() == [[0, 2, 0], [1, 0, 0], [0, 0, 0]]


def test_an_instance_from_a_file_is_as_one_read_now(objects):
    with working_folder():
        pairs = [(objects[key], qapbench.load(FILES[key])) for key in FILES.keys() & objects.keys()]
    for old, new in pairs:
        for name in ATTRIBUTES:
            assert getattr(old, name) == getattr(new, name)
        costs = {qapbench.solve(each, "tabu", seed=1, iterations=20).cost for each in (old, new)}
        assert len(costs) == 1


def test_a_result_loads(objects):
    result = objects["result"]
    assert isinstance(result, qapbench.Result)
    assert (result.cost, result.trace["cost"][-1], result.iterations) == (50, 50, 50)
    assert sorted(result.permutation) == [0, 1, 2, 3, 4]
    assert (result.lower_bound, result.optimal) == (None, False)


def test_a_layout_loads(objects):
    layer, load = objects["layer"], objects["load"]
    assert isinstance(layer, qapbench.pallet.Layout)
    assert (layer.count, layer.upper_bound, layer.optimal) == (2, 2, True)
    assert layer.boxes == [(0, 0, 6, 4), (6, 0, 6, 4)]
    assert load.boxes == [(0, 0, 0, 6, 4, 2.5), (0, 0, 2.5, 6, 4, 2.5)]
