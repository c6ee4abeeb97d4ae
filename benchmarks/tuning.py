"""Varies the settings of `auto` one at a time, in an ordinary sweep with `auto` as a plug-in.

Its catalogued instances are reported only by `long_runs`, and the generated ones nowhere.
"""

import os
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import yaml

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.stop import Stop
from qapbench.qap.analysis.structure import structure_of
from qapbench.qap.search.run import new_search
from qapbench.qap.solvers.auto.course import Course
from qapbench.qap.solvers.auto.settings import NOISE, STRUCTURED, Settings

FOLDER = Path("results/tuning")
CATALOGUED = ["tai60a", "sko100b", "sko100c"]
GENERATED = ["uniform:n=80", "uniform:n=100", "grid:n=144", "euclidean:n=80", "euclidean:n=140"]
GENERATED += ["clustered:n=125", "delaunay:n=100", "tree:n=60"]


def varied(instance, *, rng, stop, setting="walk", factor=1.0):
    """About a second's worth of swaps, so that a busy machine does not change the result."""
    swaps = int(9e7 / instance.n * min(1, 100 / instance.n))
    search = new_search(instance, Stop(), int(rng.integers(2**63)), StopMonitor(iterations=swaps))
    settings = NOISE if structure_of(*search.model.compact).is_noise else STRUCTURED
    Course(search, 1, replace(settings, **{setting: factor * getattr(settings, setting)})).run()
    return search.permutation


def main():
    (FOLDER / "experiments").mkdir(parents=True, exist_ok=True)
    plugin = {"name": "varied", "function": f"{__file__}:varied"}
    grid = {"setting": [field.name for field in fields(Settings)], "factor": [0.5, 2]}
    experiment = {
        "instances": CATALOGUED + [f"{spec}:seed=100" for spec in GENERATED],
        "repeats": 4,
        "solvers": [plugin, plugin | {"grid": grid}],
    }
    (FOLDER / "experiments/tuning.yaml").write_text(yaml.safe_dump(experiment))
    command = [sys.executable, "-m", "qapbench", "+experiment=tuning", "output=."]
    subprocess.run(
        command, cwd=FOLDER, env=os.environ | {"PYTHONPATH": str(Path.cwd())}, check=True
    )
