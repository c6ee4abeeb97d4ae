from pathlib import Path

import pytest

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.catalogue.entries import entries
from qapbench.qap.io.formats.dat import write_dat
from qapbench.qap.io.load import expand, load

TINY = "2\n0 1\n1 0\n0 5\n5 0\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_all_of_qaplib_loads():
    names = expand("qaplib")
    assert len(names) == 136
    assert sorted(expand("proved") + expand("unproved")) == sorted(names)
    for name in names:
        instance, entry = load(name), entries()[name]
        assert (instance.name, instance.n, instance.best_known) == (name, entry.n, entry.best_known)


def test_a_published_optimum_has_its_cost():
    optimum = [11, 6, 8, 2, 3, 7, 10, 0, 4, 5, 9, 1]
    assert load("NUG12").cost(optimum) == 578


def test_patterns_and_globs_come_in_natural_order():
    assert expand("Tai*C") == ["tai64c", "tai256c"]
    assert expand("nug1[24]") == ["nug12", "nug14"]
    for name in ("p10.dat", "p9.dat", "p[1].dat"):
        Path(name).write_text(TINY)
    assert expand("p*.dat") == ["p9.dat", "p10.dat", "p[1].dat"]
    assert expand("p[1].dat") == ["p[1].dat"]


def test_plus_joins_two_files_and_may_be_part_of_a_name():
    Path("a+b").mkdir()
    Path("a+b/c+d.dat").write_text(TINY)
    Path("a+b/f.csv").write_text("0,1\n1,0\n")
    Path("a+b/d.csv").write_text("0,5\n5,0\n")
    pair = "a+b/f.csv+a+b/d.csv"
    assert expand(pair) == [pair]
    assert load(pair).digest == load("a+b/c+d.dat").digest
    assert load(pair).name == "f+d"


def test_a_namesake_inherits_the_best_known_cost_only_if_it_is_equal():
    original = load("tai12a")
    write_dat(original, "TAI12A.DAT")
    assert (load("TAI12A.DAT").name, load("TAI12A.DAT").best_known) == ("tai12a", 224416)
    write_dat(Instance(original.distance, original.flow), "tai12a.dat")
    assert (load("tai12a.dat").name, load("tai12a.dat").best_known) == ("tai12a.dat", None)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("nug31", "unknown instance 'nug31'; did you mean nug30"),
        ("plnat.dat", r"no such file; did you mean plant\.dat"),
        ("nug30.dat", "for QAPLIB's, write nug30"),
        ("plant.dat+distance.csv", r"^distance\.csv: no such file"),
        (".", "is a folder"),
        ("", "unknown instance"),
        ("x" * 5000 + ".dat", "no such file"),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("function", [load, expand])
def test_what_is_not_found(function, spec, cause):
    Path("plant.dat").write_text(TINY)
    with pytest.raises(InputError, match=cause):
        function(spec)


def test_load_takes_one_instance_and_expand_never_gives_none():
    with pytest.raises(InputError, match="set of instances"):
        load("tai*a")
    with pytest.raises(InputError, match="matches no"):
        expand("zzz*")


def test_the_other_collections_answer_only_to_what_qaplib_and_files_leave():
    assert [len(expand(name)) for name in ("drezner", "palubeckis", "taillard_e")] == [12, 10, 100]
    assert not [name for name in expand("tai*") if "e" in name]
    assert expand("tai75e0[12]") == ["tai75e01", "tai75e02"]
    assert expand("dre1?") == ["dre15", "dre18"]
    for name in ("dre15", "drezner", "inst20.dat", "mesh:n=4"):
        Path(name).write_text(TINY)
    assert expand("dre1?") == ["dre15"]
    assert expand("drezner") == ["drezner"]
    for spec, name in {"dre15": "dre15", "inst20.dat": "inst20", "mesh:n=4": "mesh:n=4"}.items():
        assert (load(spec).name, load(spec).n, load(spec).best_known) == (name, 2, None)
