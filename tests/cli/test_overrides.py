import pytest

from qapbench.cli.overrides import jobs_of


def values_of(word, multirun=False):
    return [job.popitem()[1] for job in jobs_of([word], multirun=multirun)]


AWKWARD = ["fábrica 2.dat", "plant (old) [1].dat", "~/x.dat", "120×100:26×15", "tai*a", "007"]
AWKWARD += ["120x100:26x15", "random:10-19:count=5", "John's.dat", "a\\b.dat", "f.csv+d.csv"]


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_name_is_read_as_typed(name):
    assert values_of(f"instances=[nug12, {name}]") == [["nug12", name]]
    assert values_of(f"instances={name}") == [[name]]
    assert values_of(f"output={name}") == [name]


def test_commas_make_a_list_or_with_m_a_sweep():
    assert values_of("instances=a,b") == [["a", "b"]]
    assert values_of("instances=a,b", multirun=True) == [["a"], ["b"]]
    assert values_of("instances=[a,b],[c]", multirun=True) == [["a", "b"], ["c"]]
    assert values_of("solver.k=range(1,4)", multirun=True) == [1, 2, 3]
    assert values_of("solver.t=[3,7],5", multirun=True) == [[3, 7], 5]


def test_a_comma_may_be_part_of_a_name(folder):
    assert values_of("instances=['a, b.dat',c]") == [["a, b.dat", "c"]]
    (folder / "a, b.dat").touch()
    assert values_of("instances=[a, b.dat]") == [["a, b.dat"]]


@pytest.mark.parametrize(
    "entries",
    [["1200x800:262,5x150"], ["120,5x100:26x15,5:overhang=1,5"], ["9x8:3x2", "9x8:2,5x2", "nug12"]],
)
def test_a_decimal_comma_does_not_split_a_pallet(entries):
    assert values_of(f"instances={','.join(entries)}") == [entries]
