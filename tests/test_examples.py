import json
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import qapbench
from tests.patience.generous_limits import PATIENCE

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize(
    "address",
    ["genetic_concentric.py:genetic", "randomised_head.py:randomised", "iris_tabu.py:iris_tabu"],
)
def test_an_example_is_sound_and_solves_a_small_instance(address):
    qapbench.check_strategy(f"{EXAMPLES}/{address}")
    result = qapbench.solve(
        "tai12a", f"{EXAMPLES}/{address}", seed=1, iterations=5000, target="best_known"
    )
    assert result.cost == 224416


def test_the_comparison_of_the_examples_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(EXAMPLES.parent)
    quick = {"instances": "tai15a", "repeats": 1, "stop": {"seconds": None, "iterations": 15}}
    runs = qapbench.run("examples/next_steps.yaml", output=tmp_path, **quick)
    assert runs["status"].tolist() == ["ok"] * 7


@pytest.mark.usefixtures("patient_children")
def test_the_notebook_goes_from_an_idea_to_a_tuned_comparison(tmp_path):
    notebook = nbformat.read(EXAMPLES / "idea_to_comparison.ipynb", 4)
    resources = {"metadata": {"path": tmp_path}}
    NotebookClient(notebook, timeout=600, startup_timeout=PATIENCE, resources=resources).execute()
    _, first, second = (
        json.dumps(cell.outputs) for cell in notebook.cells if cell.cell_type == "code"
    )
    assert all(part in first for part in ("text/markdown", "| tai30b |", "12/12 runs", "image/png"))
    assert "| instance | kick_and_walk tuned | kick_and_walk default |" in second
    assert set(qapbench.read_runs(tmp_path / "results/tuned")["instance"]) == {"tai35b", "tai40b"}
