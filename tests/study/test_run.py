import subprocess
import sys
from functools import partial, update_wrapper
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import qapbench
from qapbench.cli import main
from qapbench.plugins.fingerprint import fingerprint
from tests.runner.plans import lines

QUICK = {"instances": ["tai12a"], "stop": {"iterations": 20}, "output": "out"}
CELL = """
import numpy as np
SHIFTS = {"a": 1, "b": {"x", "y", "z"}}
class Roller:
    def roll(self, p):
        return np.roll(p, SHIFTS["a"])
def helper(n, depth=0):
    return helper(n, depth - 1) if depth else Roller().roll(np.arange(n))
def mine(instance):
    return helper(instance.n)
"""


def defined(cell):
    """As a notebook would define it."""
    exec(cell, variables := {"__name__": "__main__"})
    return variables["mine"]


def test_it_makes_the_runs_of_the_command_line_and_returns_them():
    runs = qapbench.run(solver={"name": "tabu", "tenure": 5}, repeats=np.int64(2), **QUICK)
    pd.testing.assert_frame_equal(runs, qapbench.read_runs("out"))
    words = "solver=tabu solver.tenure=5 repeats=2 instances=tai12a stop.iterations=20 output=out"
    assert main(words.split()) == 0
    assert len(lines("out")) == len(runs) == 2


def test_keys_override_an_experiment_as_on_the_command_line():
    solver = {"name": "concentric", "k": 2}
    runs = qapbench.run("drezner_table1", solver=solver, repeats=1, **QUICK)
    assert runs[["instance", "k", "iterations"]].to_numpy().tolist() == [["tai12a", 2, 20]]


def test_a_function_on_the_spot_is_run_again_only_when_edited():
    assert qapbench.run(solvers=[defined(CELL)], **QUICK)["solution"][0].startswith("12 1 2")
    qapbench.run(solvers=[{"function": defined("\n\n" + CELL)}], **QUICK)
    assert len(lines("out")) == 1
    edited = qapbench.run(solver=defined(CELL.replace('"a": 1', '"a": 2')), **QUICK)
    assert [solution[:7] for solution in edited["solution"]] == ["11 12 1"]


def test_a_revision_follows_all_that_a_function_refers_to_and_outlives_a_restart():
    edits = [
        ("np.roll", "np.take"),
        ("depth=0", "depth=1"),
        ('"z"', '"w"'),
        ("n, depth -", "n+1, depth -"),
    ]
    revisions = {fingerprint(defined(CELL.replace(*edit))) for edit in [("", ""), *edits]}
    assert len(revisions) == 5
    script = f"{CELL}from qapbench.plugins.fingerprint import *; print(fingerprint(mine))"
    elsewhere = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert elsewhere.strip() == fingerprint(defined(CELL))


def test_a_revision_follows_imports_and_wrappers_but_not_names_that_only_look_alike(monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    cell = "def mine(instance):\n    import its_helper\n    return instance.n, KNOWN\n"
    function, revisions = defined(cell), []
    function.__globals__["KNOWN"] = known = qapbench.generate("uniform", 5)
    for content in "a = 1", "a = 2":
        Path("its_helper.py").write_text(content)
        revisions.append(fingerprint(function))
    function.__globals__["n"] = known.cost(range(5))
    assert revisions[0] != revisions[1] == fingerprint(function)
    first, second = (update_wrapper(partial(function, a), function) for a in (1, 2))
    assert fingerprint(first) != fingerprint(second)


def test_a_function_of_a_module_shares_its_runs_with_the_command_line(monkeypatch):
    Path("shared_solver.py").write_text(CELL)
    monkeypatch.syspath_prepend(Path.cwd())
    qapbench.run(solver=__import__("shared_solver").mine, **QUICK)
    qapbench.run(solver="shared_solver:mine", **QUICK)
    assert {line["revision"] for line in lines("out")} == {lines("out")[0]["revision"]}


def test_instances_may_be_objects_and_exact_proves_them(capsys):
    own = qapbench.Instance([[0, 2], [1, 0]], [[0, 5], [7, 0]], name="pair")
    runs = qapbench.run(instances=[own, "nug12"], solvers=["exact"], output="out")
    assert runs[["lower_bound", "optimal"]].to_numpy().tolist() == [[578, True], [17, True]]
    text = " ".join(capsys.readouterr().out.split())
    assert "proved optimal on nug12 (578)" in text
    assert "pair has cost 17, which is proved optimal" in text


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"repeat": 2}, "did you mean repeats"),
        ({"seconds": 2}, "did you mean stop="),
        ({"solver": "tabu", "solvers": []}, "not both"),
        ({"solvers": "tabu"}, "must be a list"),
        ({"solver": {"function": lambda instance, a=0: 0, "a": object()}}, "must be a number"),
        ({"backend": "dusk"}, "did you mean dask"),
    ],
)
def test_a_bad_key_is_named(keys, message):
    with pytest.raises(ValueError, match=message):
        qapbench.run(**QUICK | keys)
    assert not Path("out").exists()


def test_a_function_may_be_in_a_set_that_it_reads():
    def moves(step):
        space = {}
        exec(f"def move(): return len(MOVES) + {step}\nMOVES = {{move, abs}}", space)
        return fingerprint(space["move"])

    assert moves(1) == moves(1) != moves(2)


def test_a_users_method_may_have_any_name():
    cell = "class B:\n def __init__(s, a): s.a = a\n def _identity(s): return []\nb = B(%d)\n"
    first, second = (defined(cell % a + "def mine(instance): return b") for a in (1, 2))
    assert fingerprint(first) != fingerprint(second)
