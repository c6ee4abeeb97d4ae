import shutil

import pytest

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.catalogue.downloads import from_debian
from qapbench.qap.io.catalogue.entries import entries
from qapbench.qap.io.check_solution import check, find_instance
from qapbench.qap.io.formats.dat import write_dat
from qapbench.qap.io.formats.sln import format_solution

DISTANCE = [[0, 1, 2, 4], [1, 0, 8, 16], [2, 8, 0, 32], [4, 16, 32, 0]]
# Facility 1 at location 2 and facility 2 at location 3 cost 2 * 10 * 8; the inverse, 2 * 10 * 2.
PLANT = Instance([[0, 10, 0, 0], [10, 0, 0, 0], [0] * 4, [0] * 4], DISTANCE, best_known=40)


@pytest.fixture
def verdict(tmp_path):
    def of(text, instance=PLANT):
        (tmp_path / "plant.sln").write_text(text)
        return check(instance or find_instance(tmp_path / "plant.sln"), tmp_path / "plant.sln")

    return of


@pytest.mark.parametrize(
    ("text", "cost", "remark"),
    [
        ("4 160\n2 3 1 4\n", 160, "300% above the best known"),
        ("Run 7 of plant\n4 160 2,3,\n1,4", 160, "as stated"),
        ("4\n1.6e2\n2\n3\n1\n4\n", 160, "as stated"),
        ("160\n2 3 1 4", 160, "as stated"),
        ("4 160\n1 2 0 3", 160, "0-based"),
        ("4 40\n2 3 1 4", 40, "inverse"),
        ("4 40\n1 2 0 3", 40, "location), 0-based"),
        ("4\n2 3 1 4", 160, "states no cost"),
        ("1 2 3 4", 20, "below the best known"),
    ],
)
def test_valid_solutions(verdict, text, cost, remark):
    found = verdict(text)
    assert (found.ok, found.cost) == (True, cost)
    assert remark in found.explanation


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 161\n2 3 1 4", "costs 160, but the file states 161"),
        ("4 80\n2 3 1 4", "half"),
        ("4 160\n2 3 1", "3 entries, for 4"),
        ("4 160\n2 3", "2 entries, for 4"),
        ("4 160\n2 3 3 4", "3 appears 2 times"),
        ("4 160\n2 3 1 5", "entry 4 is 5, outside 1 to 4"),
    ],
)
def test_wrong_solutions(verdict, text, cause):
    found = verdict(text)
    assert not found.ok
    assert cause in found.explanation


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 160\n2 x 1 4", "line 2, entry 2: 'x' is not a number"),
        ("4 16O\n2 3 1 4", "line 1, entry 2"),
        ("4 160\n2 3.5 1 4", "not whole"),
        ("5 160\n2 3 1 4", "states n = 5"),
        ("nothing", "no line of numbers"),
    ],
)
def test_unreadable_solutions(verdict, text, cause):
    with pytest.raises(InputError, match=rf"plant\.sln.*{cause}"):
        verdict(text)


@pytest.mark.parametrize("permutation", [[2], [3, 1], [1, 3, 2], [1, 0, 2, 3]])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_saved_solution_passes(verdict, permutation, unit):
    size = range(len(permutation))
    instance = Instance([[unit * (i + 2 * j) for j in size] for i in size], DISTANCE)
    found = verdict(format_solution(permutation, instance.cost(permutation)), instance)
    assert (found.ok, found.cost) == (True, instance.cost(permutation))
    assert "gives the location of each facility, 1-based" in found.explanation


def test_the_instance_is_found_beside_the_solution(verdict, tmp_path):
    with pytest.raises(InputError, match="cannot tell which instance"):
        verdict("4 160\n2 3 1 4", None)
    write_dat(PLANT, tmp_path / "PLANT.DAT")
    assert verdict("4 160\n2 3 1 4", None).ok


@pytest.mark.skipif(not shutil.which("apt-get"), reason="only Debian's package has the solutions")
def test_all_of_qaplibs_solutions_are_explained(tmp_path):
    verdicts = {}
    for name, content in from_debian(".sln").items():
        (tmp_path / f"{name}.sln").write_bytes(content)
        verdicts[name] = check(find_instance(tmp_path / f"{name}.sln"), tmp_path / f"{name}.sln")

    def names(holds):
        return " ".join(name for name in sorted(verdicts) if holds(name, verdicts[name]))

    assert len(verdicts) == 128
    assert names(lambda _, verdict: not verdict.ok) == "kra32"
    assert names(lambda _, verdict: "0-based" in verdict.explanation) == "tai40a"
    assert names(lambda _, verdict: "inverse" in verdict.explanation) == (
        "esc128 kra30a kra30b ste36c tai60a tai80a tho150 tho30"
    )
    assert names(lambda name, verdict: verdict.cost != entries()[name].best_known) == "tai100a"
