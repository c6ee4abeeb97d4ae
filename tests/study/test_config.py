"""The command line, an experiment file and `qapbench.run` come to the same config."""

import re
import sys
from pathlib import Path

import pytest

import qapbench
from qapbench.study.schema import schema
from tests.runner.plans import lines

KEYS = {"instances": "tai12a", "solver": "tabu", "seed": 7, "stop": {"iterations": 5}}
WORDS = "instances=tai12a", "solver=tabu", "seed=7", "stop.iterations=5"


def test_all_three_save_one_config_and_resolve_the_output_alike(said):
    output, saved = "out/${seed}", Path("out/7/config.yaml")
    said(*WORDS, f"output={output}", "title=${seed}")
    by_words = saved.read_text()
    qapbench.run(**KEYS, output=output, title="${seed}")
    assert saved.read_text() == by_words
    assert "title: ${seed}" in by_words
    Path("mine.yaml").write_text(str(KEYS | {"output": output}))
    qapbench.run("mine.yaml")
    said("+experiment=mine.yaml")
    assert ([path.name for path in Path("out").iterdir()], len(lines("out/7"))) == (["7"], 1)


def test_a_reference_to_no_key_is_refused(said):
    assert "output: Interpolation key 'sede'" in said(*WORDS, "output=${sede}", status=2)
    with pytest.raises(ValueError, match="output: Interpolation key 'sede'"):
        qapbench.run(**KEYS, output="${sede}")


def test_a_grid_takes_the_place_of_a_default(said):
    assert "k: [2, 5]" in said("--cfg", "solver=concentric", "solver.grid.k=[2,5]")


def test_a_merge_changes_neither_the_defaults_nor_the_callers_values():
    defaults, stop = repr(schema()), {"iterations": 5}
    qapbench.run(**KEYS | {"stop": stop}, report_options={"within": 1})
    assert (repr(schema()), stop) == (defaults, {"iterations": 5})


def test_the_manual_has_every_key():
    page = (Path(__file__).parents[2] / "docs/running.md").read_text(encoding="utf-8")
    first_cells = re.findall(r"^\| (.*?) \|", page, re.MULTILINE)
    assert schema().keys() <= set(re.findall(r"`\+?(\w+)", " ".join(first_cells)))


@pytest.mark.parametrize(
    ("words", "module", "requirement"),
    [
        (["backend=dask"], "qapbench.runner.dask_backend", "'dask[distributed]'"),
        (["task=tune", "tune.test=tai15a", "tune.space.tenure=[3,5]"], "optuna", "optuna"),
    ],
)
def test_a_missing_library_gets_a_command_for_this_python(
    said, monkeypatch, words, module, requirement
):
    monkeypatch.setitem(sys.modules, module, None)
    assert f"{sys.executable} -m pip install {requirement}" in said(*WORDS, *words, status=2)
