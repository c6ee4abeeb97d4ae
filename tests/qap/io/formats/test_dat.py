import re
import tracemalloc

import numpy as np
import pytest

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.formats import scanner
from qapbench.qap.io.formats.dat import read_dat, read_own_dat, write_dat
from tests.qap.io.formats.forms import dat_text, pick, save

FLOW, DISTANCE = "0 1 2\n1 0 3\n2 3 0\n", "0 4 5\n4 0 6\n5 6 0\n"
CLEAN = Instance([[0, 1, 2], [1, 0, 3], [2, 3, 0]], [[0, 4, 5], [4, 0, 6], [5, 6, 0]])


@pytest.fixture
def read(tmp_path):
    def of(text):
        (tmp_path / "plant.dat").write_text(text, encoding="utf-8")
        return read_dat(tmp_path / "plant.dat")

    return of


@pytest.mark.parametrize("block", [64, 2**20])
def test_any_form_gives_the_same_instance(tmp_path, monkeypatch, block):
    monkeypatch.setattr(scanner, "_BLOCK", block)
    for seed in range(150):
        rng = np.random.default_rng(seed)
        n, count = rng.integers(3, 7), rng.integers(2, 4)
        matrices = [rng.integers(-5, 50, (n, n)) * pick(rng, [1, 1, 0.5]) for _ in range(count)]
        optimum = pick(rng, [None, 578])
        instance = read_dat(save(rng, tmp_path / "a.dat", dat_text(rng, matrices, optimum)))
        assert (instance.digest, instance.best_known) == (Instance(*matrices).digest, optimum), seed


def test_one_number_lost_or_spoilt_is_never_read(read):
    for head, tail in (("3\n", ""), ("3 70\n", ""), ("3\n", "70\n")):
        rows = [line.split() for line in (FLOW + DISTANCE).splitlines()]
        for row, column, token in np.ndindex(6, 3, 5):
            if token == 0 and ((row == 0 and "70" in head) or (row == 5 and tail)):
                continue  # The optimum completes that row: this is just another wrapping.
            spoilt = [list(numbers) for numbers in rows]
            spoilt[row][column] = ["", "x", "NaN", "1-2", "7 7"][token]
            with pytest.raises(InputError, match=r"plant\.dat.*line"):
                read(head + "".join(" ".join(numbers) + "\n" for numbers in spoilt) + tail)


def test_random_damage_gives_an_instance_or_a_message(tmp_path):
    rng = np.random.default_rng(1)
    outcomes = set()
    for _ in range(400):
        content = bytearray(f"# plant\n3\n{FLOW}\n{DISTANCE}".encode())
        for at in rng.integers(len(content), size=rng.integers(1, 4)):
            content[at] = pick(rng, [rng.integers(256), *b"-+.,e \n"])
        (tmp_path / "a.dat").write_bytes(content)
        try:
            outcomes.add(type(read_dat(tmp_path / "a.dat")))
        except InputError as error:
            outcomes.add(str(error).startswith(str(tmp_path / "a.dat")))
    assert outcomes == {Instance, True}


@pytest.mark.parametrize(
    "text",
    [
        f"3 # facilities, 2024\nFlow matrix:\n{FLOW}Distances (3 by 3)\n{DISTANCE}End of file 1",
        "3 0\n1 2\n1 0\n3 2\n3 0\n0 4\n5 4\n0 6\n5 6\n0\n",
        f"3\n0 1\xa02 % row 1\n! 9 9 9\n1 0 0.3D+01\n2 3 -0\n{DISTANCE}",
    ],
)
def test_comments_and_odd_wrapping(read, text):
    instance = read(text)
    assert (instance.digest, instance.best_known) == (CLEAN.digest, None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"3\n{FLOW}", "too few numbers: n = 3 needs 18 after it.* are 9; the last is on line 4"),
        (f"3\n{FLOW}0 4 5\n4 0\n5 6 0", "too few.*line 6 has 2 where other rows have 3"),
        (f"3\n{FLOW}{DISTANCE.strip()} 70", "too many.*line 7 has 4"),
        (f"3\n{FLOW}{DISTANCE * 400}", "too many"),
        (f"3\n{FLOW}0 4 5\nsee note\n4 0 6\n5 6 0", "line 6, entry 1: 'see' is not a number"),
        (f"3\n{FLOW}0 4 5\n4 #N/A 6\n5 6 0", "line 6, entry 2: '#N/A' is not a number"),
        (f"3\n{FLOW}0 4 inf\n4 0 6\n5 6 0", "line 5, entry 3: 'inf' is not a finite number"),
        (f"3\n{FLOW}{DISTANCE}a 1 2 3\nb 4 5 6\nc 7 8 9", "line 10, entry 1: 'c' is not a number"),
        (f"3\n{FLOW}0 4,5 5\n4,5 0 6\n5 6 0", "line 5: '4,5' is ambiguous"),
        ("2\n0 1\n1 0\n0,0 4,5\n4,5 0,0", "line 4: '0,0' is ambiguous"),
        (f"3\n{FLOW}0 4 {2**63}\n4 0 6\n5 6 0", "line 5: 9223372036854775808 would overflow"),
        (f"3\n{FLOW}0 4 1e999\n4 0 6\n5 6 0", "line 5: 1e999 would overflow"),
        (f"2\n0 {2**32}\n1 0\n0 {2**32}\n1 0", "costs could overflow 64 bits"),
        (FLOW + DISTANCE, "line 1: the first number must be the size n, but is 0"),
        ("5001\n1 2 3", "line 1: n = 5001 is above the limit of 5,000"),
        ("Not Found", "no line of numbers"),
    ],
    ids=range(16),
)
def test_a_bad_file_is_refused_with_place_and_cause(read, text, cause):
    with pytest.raises(InputError, match=rf"plant\.dat.*{cause}"):
        read(text)


@pytest.mark.parametrize("n", [1, 2, 9])
@pytest.mark.parametrize("kind", [np.int64, np.float64])
def test_what_is_written_is_read_back_exactly(tmp_path, n, kind):
    matrices = (np.random.default_rng(n).normal(size=(3, n, n)) * 1e7).astype(kind)
    write_dat(Instance(*matrices), tmp_path / "a.dat")
    assert read_dat(tmp_path / "a.dat").digest == Instance(*matrices).digest


def test_integers_beyond_floats_stay_exact(read):
    assert read(f"1\n{2**53 + 1}\n1").cost([0]) == 2**53 + 1


def test_a_large_file_takes_little_more_memory_than_its_matrices(tmp_path):
    row = np.arange(1000) % 97
    (tmp_path / "a.dat").write_text("1000\n" + (" ".join(map(str, row)) + "\n") * 2000)
    tracemalloc.start()
    instance = read_dat(tmp_path / "a.dat")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (instance.distance == row).all()
    assert peak < 2 * (instance.flow.nbytes + instance.distance.nbytes)


@pytest.mark.parametrize(
    ("head", "between", "turned", "remark"),
    [
        ("3\nDistance matrix", "Flow matrix", True, "distances first.*line 2.*line 6"),
        ("Flow study\n3 70\n# dist\n# in metres", "% flows", True, "distances first"),
        ("# name: n\n3\n# name: D", "# name: F", True, "distances first"),
        ("3\nDistances", "", False, "flows first.*despite line 2"),
        ("3 # n, distances, flows", "", False, "flows first.*despite line 1"),
        ("3\nFlows", "Flows, 2025", False, "flows first.*despite line 6"),
        ("3\nFlow (not distance)", "Distance", False, "^$"),
        ("Distance study\n3\nFlow", "Overflow yard", False, "^$"),
        ("3", "rev 1 2", False, "line 5 .'rev 1 2'. as text, though it is mostly numbers"),
    ],
)
def test_titles_outrank_the_order_if_both_are_plain(tmp_path, head, between, turned, remark):
    (path := tmp_path / "a.dat").write_text(f"{head}\n{FLOW}{between}\n{DISTANCE}")
    instance, reading = read_own_dat(path)
    assert (instance.flow == (CLEAN.distance if turned else CLEAN.flow)).all()
    assert re.search(remark, "; ".join(reading.remarks))
    assert read_dat(path).digest == CLEAN.digest


def test_the_summary_names_the_text_that_was_skipped(tmp_path):
    (path := tmp_path / "a.dat").write_text(f"Plant A\n3\n{FLOW}# next\n{DISTANCE}")
    assert read_own_dat(path)[1].summary.endswith("2 lines, first on line 1 ('Plant A').")
