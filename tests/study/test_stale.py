"""A stored run is reused only if the plug-in, and all that it is given, are as they were."""

import json
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

import qapbench
from qapbench.plugins.fingerprint import fingerprint
from qapbench.report import publish
from tests.runner.plans import lines

ROTATE = "[(i + K) % instance.n for i in range(instance.n)]"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    monkeypatch.setattr(publish, "publish", lambda *_, **__: "")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    for file in tmp_path.glob("*.py"):
        sys.modules.pop(file.stem, None)


def write(**files):
    for name, text in files.items():
        Path(f"{name}.py").write_text(dedent(text))


def run(solver, **keys):
    keys = {"instances": "nug12", "output": "out", "jobs": 1} | keys
    return qapbench.run(solvers=[solver], **keys)


def scripts(text):
    """The function `mine`, as a script defines it."""
    space = {"__name__": "__main__"}
    exec(dedent(text), space)
    return space["mine"]


def shift(runs):
    (first,) = {int(solution.split()[0]) for solution in runs["solution"]}
    return first - 1


def test_a_worker_sees_what_the_caller_has_set():
    write(
        settings="import time\nK, BEGAN = 1, time.time()\nclass More:\n    K = 0",
        rotating=f"""
            import settings
            def mine(instance):
                K = settings.K + settings.More.K
                return {ROTATE}
        """,
    )
    import rotating
    import settings

    assert shift(run(rotating.mine)) == 1
    settings.K = 2
    assert shift(run(rotating.mine)) == shift(run(rotating.mine)) == 2
    settings.K, settings.More.K = 1, 4
    assert (
        shift(run(scripts("import rotating\nmine = lambda instance: rotating.mine(instance)"))) == 5
    )
    settings.More.K = 0
    assert shift(run(rotating.mine)) == 1
    assert len(lines("out")) == 3
    Path("settings.py").write_text(Path("settings.py").read_text() + "\n# A comment.")
    settings.More.K = 2
    assert shift(run(rotating.mine)) == 3
    settings.K = (k for k in [1])
    with pytest.raises(ValueError, match=r"settings\.K has changed .* cannot be sent"):
        run(rotating.mine)


def test_an_edit_to_an_imported_file_still_takes_effect():
    for k in 1, 10:
        write(edited=f"K = {k}\ndef mine(instance):\n    return {ROTATE}")
        assert shift(run({"function": "edited:mine"})) == k


EDITS = {
    "a NamedTuple's method": (
        "from typing import NamedTuple\n"
        "class A(NamedTuple):\n x: int\n def k(self): return {}\nit = A(0)"
    ),
    "a list's method": "class A(list):\n def k(self): return {}\nit = A()",
    "a dict's attribute": "class A(dict): pass\nit = A()\nit.k = {}",
    "a set's attribute": "class A(set): pass\nit = A()\nit.k = it, {}",
    "a string's attribute": "class A(str): pass\nit = A()\nit.k = it, {}",
    "a defaultdict's factory": "import collections\nit = collections.defaultdict(lambda: {})",
    "a pattern": "import re\nit = re.compile('{}')",
}


@pytest.mark.parametrize("edit", EDITS)
def test_whatever_is_sent_is_hashed(edit):
    one, again, two = (
        scripts(EDITS[edit].format(k) + "\ndef mine(instance): return it") for k in (1, 1, 2)
    )
    assert fingerprint(one) == fingerprint(again) != fingerprint(two)


def test_a_call_that_moves_from_try_to_else_is_an_edit():
    inside = "def mine(a):\n try:\n  a()\n  a(1)\n except OSError:\n  pass"
    after = "def mine(a):\n try:\n  a()\n except OSError:\n  pass\n else:\n  a(1)"
    assert fingerprint(scripts(inside)) != fingerprint(scripts(after))


def test_a_folder_with_an_older_hash_is_believed_once(monkeypatch):
    text = EDITS["a list's method"] + f"\ndef mine(instance):\n K = it.k()\n return {ROTATE}"
    with monkeypatch.context() as patch:
        patch.setattr(
            "qapbench.plugins.live_function.fingerprint",
            lambda f, **_: fingerprint(f, as_released=True),
        )
        (stored,) = run(scripts(text.format(1)))["revision"]
    for _ in range(2):
        assert run(scripts(text.format(1)))["revision"].tolist() == [stored]
    assert len(lines("out")) == 1
    assert shift(run(scripts(text.format(2)))) == 2


def test_a_retrained_model_makes_new_runs_and_a_log_does_not():
    mine = scripts(f"""
        def mine(instance, model="model.txt", log=None):
            K = int(open(model).read())
            open(log, "a").write("ran")
            return {ROTATE}
    """)
    for k, stored in (1, 1), (None, 1), (2, 2), (None, 2), (1, 2):
        if k:
            Path("model.txt").write_text(str(k))
        for file in Path().glob("out/runs/*"):
            file.touch()  # as copying the folder would
        found = shift(run({"function": mine, "log": "log.txt"}))
        assert (found, len(lines("out"))) == (k or found, stored)


def test_the_global_generators_are_seeded_for_each_run():
    write(
        script="""
        import functools, sys, qapbench.report.publish
        from random import shuffle
        from numpy.random import permutation

        @functools.lru_cache
        def size(n):
            return n and size(n - 1) + 1

        def mine(instance):
            order = permutation(size(instance.n)).tolist()
            shuffle(order)
            return order

        qapbench.report.publish.publish = lambda *_, **__: ""
        _, jobs, output = sys.argv
        qapbench.run(instances="nug12", solver=mine, repeats=6, jobs=int(jobs), output=output)
        """
    )
    for words in ("2", "out"), ("2", "out"), ("1", "alone"):
        subprocess.run([sys.executable, "script.py", *words], check=True, capture_output=True)
    two, one = (sorted(line["solution"] for line in lines(name)) for name in ("out", "alone"))
    assert two == one
    assert len(set(two)) == 6


def test_what_the_warm_up_caches_breaks_no_run(caplog):
    mine = scripts("""
        CACHE = {}
        def mine(instance):
            return CACHE.setdefault("order", list(range(instance.n)))
    """)
    assert set(run(mine, instances=["nug12", "nug14"], repeats=2)["status"]) == {"ok"}
    assert "after the warm-up" in caplog.text


def test_a_failure_by_chance_stands():
    mine = scripts("""
        import os
        def mine(instance):
            if instance.name != "warm-up" and not os.path.exists("failed"):
                open("failed", "w").close()
                raise OSError
            return range(instance.n)
    """)
    assert run(mine, repeats=2)["status"].tolist() == ["failed", "ok"]


def test_a_class_is_built_and_prepared_off_the_clock():
    """Its set-up sleeps for longer than the run may take, or even hang."""
    mine = scripts("""
        import time
        class mine:
            def __init__(self, rng, pause=0.0):
                self.pause, self.rng = pause, rng
            def prepare_for(self, n):
                self.order = list(range(n))
                time.sleep(self.pause * (n == 13))
            def __call__(self, instance, rng):
                assert rng is self.rng
                return self.order
    """)
    runs = run({"function": mine, "pause": 0.3}, instances="nug14", fixed={0: 0})
    assert runs["details"][0]["setup_seconds"] >= 0.3
    assert qapbench.solve("nug14", mine, fixed={0: 0}).permutation.tolist() == list(range(14))


def test_an_answer_carries_numbers():
    counting = scripts("""
        import numpy as np
        def mine(instance):
            yield range(instance.n), {"restarts": 1, "early": 1}
            yield range(instance.n), {"restarts": np.int64(3), "bound": 0.5, "none": float("nan")}
    """)
    runs = run(counting, stop={"iterations": 5})
    assert runs.filter(like="output.").to_dict("records") == [
        {"output.restarts": 3, "output.bound": 0.5}
    ]
    wrapping = scripts(
        "import qapbench\nmine = lambda instance: qapbench.solve(instance, iterations=7)"
    )
    assert run(wrapping)["output.iterations"].tolist() == [7]
    with pytest.raises(ValueError, match="numbers by name, but not 'why': 'tired'"):
        qapbench.solve("nug12", lambda instance: (range(12), {"why": "tired"}))


def test_a_version_stands_in_for_the_code_unless_the_plugin_declares_it():
    text = f"def mine(instance{{}}):\n K = {{}}\n return {ROTATE}"
    for k, version, expected in (1, "a", 1), (2, "a", 1), (2, 2, 2):
        assert shift(run({"function": scripts(text.format("", k)), "version": version})) == expected
    own = run({"function": scripts(text.format(", version=0", "version")), "version": 3})
    assert (shift(own), own["parameters"][0]) == (3, {"version": 3})
    assert all(json.dumps(line["parameters"]) in ("{}", '{"version": 3}') for line in lines("out"))
