import shutil
import sys
from pathlib import Path

import pytest

from qapbench import solve
from qapbench.core.errors import InputError
from qapbench.core.run import Reference
from qapbench.qap.plugins import names, resolve
from tests.reference import random_instance

FORWARD = "def search(instance):\n    return list(range(instance.n))\n"
BACKWARD = FORWARD.replace("n))", "n))[::-1]")


def answer(solver):
    return solve(random_instance(0, 3), solver).permutation.tolist()


def test_modules_and_files_are_found_from_the_working_folder(write):
    write("mine.py", FORWARD)
    write("a/solver.py", "from beside import search")
    write("a/beside.py", BACKWARD)
    write("b/solver.py", FORWARD)
    assert answer("mine:search") == answer("b/solver.py:search") == [0, 1, 2]
    assert answer("a/solver.py:search") == [2, 1, 0]
    write("b/solver.py", BACKWARD)
    assert answer("b/solver.py:search") == [2, 1, 0]
    assert resolve(Reference("ours", function="mine:search")).name == "ours"


def test_an_entry_point_gives_a_plugin_a_name_but_hides_no_builtin(write):
    write("site/theirs.py", BACKWARD)
    write("site/theirs-1.dist-info/METADATA", "Name: theirs\nVersion: 1\n")
    points = "[qapbench.strategies]\nbackward = theirs:search\ntabu = theirs:search\n"
    points += "beam = theirs:search\n"
    write("site/theirs-1.dist-info/entry_points.txt", points)
    sys.path.append(str(Path("site").absolute()))
    assert "backward" in names()
    assert answer("backward") == [2, 1, 0]
    assert resolve("tabu").builtin
    assert answer("beam") == [2, 1, 0]  # It may have had the name before the built-in did.
    with pytest.raises(InputError, match="did you mean backward"):
        resolve("bakward")


@pytest.mark.parametrize(
    ("source", "address", "cause"),
    [
        (FORWARD, "mine", "module:function"),
        (FORWARD, "mien:search", "No module named 'mien'"),
        (FORWARD, "mien.py:search", "No such file"),
        (FORWARD, "mine:serach", "did you mean search"),
        ("search = 3", "mine:search", "not a function"),
        ("def search(:", "mine.py:search", r"SyntaxError.*mine\.py, line 1"),
        ("raise SystemExit(2)", "mine:search", "SystemExit"),
    ],
)
def test_what_cannot_be_loaded_is_named(write, source, address, cause):
    write("mine.py", source)
    with pytest.raises(InputError, match=cause):
        resolve(Reference("mine", function=address))


@pytest.mark.parametrize("address", ["pack.main:search", "pack/main.py:search"])
def test_the_revision_follows_the_code_that_a_plugin_imports(write, address):
    lazy = "def later():\n    import numpy, helper\n    from .parts import move\n"
    write("pack/main.py", FORWARD + lazy)
    write("pack/parts/move.py", "from .. import cost")
    used = ["pack/__init__.py", "pack/parts/__init__.py", "pack/cost.py", "helper.py"]
    for name in [*used, "pack/unused.py"]:
        write(name, "")

    def after_editing(name):
        write(name, Path(name).read_text() + "\nEDITED = True\n")
        return resolve(address).revision

    revisions = [resolve(address).revision]
    assert after_editing("pack/unused.py") == revisions[0]
    revisions += map(after_editing, ["pack/main.py", "pack/parts/move.py", *used])
    assert len(set(revisions)) == 7


def test_the_revision_depends_on_the_function_but_not_on_the_place(write):
    write("a/mine.py", FORWARD + "other = search\n")
    shutil.copytree("a", "b")
    assert resolve("a/mine.py:search").revision == resolve("b/mine.py:search").revision
    assert resolve("a/mine.py:search").revision != resolve("a/mine.py:other").revision
