"""Varies the settings of `auto` one at a time, in an ordinary sweep with `auto` as a plug-in.

None of these instances is among those on which `auto` is reported.
"""

import os
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import yaml

from benchmarks.generated import clustered, euclidean, generated, grid, sparse, tree, uniform
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.stop import Stop
from qapbench.qap.formats.dat import write_dat
from qapbench.qap.solve import new_search
from qapbench.qap.solvers.auto.landscape import is_rugged
from qapbench.qap.solvers.auto.schedule import run_schedule
from qapbench.qap.solvers.auto.settings import RUGGED, STRUCTURED, Settings

FOLDER = Path("results/tuning")
CATALOGUED = ["tai60a", "sko100b", "sko100c"]
GENERATED = [(uniform, 80), (uniform, 100), (grid, 144), (clustered, 80), (clustered, 140)]
GENERATED += [(euclidean, 80), (sparse, 100), (tree, 60)]


def varied(instance, *, rng, stop, setting="walk", factor=1.0):
    """About a second's worth of swaps, so that a busy machine does not change the result."""
    swaps = int(9e7 / instance.n * min(1, 100 / instance.n))
    search = new_search(instance, Stop(), int(rng.integers(2**63)), StopMonitor(iterations=swaps))
    settings = RUGGED if is_rugged(search.model) else STRUCTURED
    run_schedule(search, replace(settings, **{setting: factor * getattr(settings, setting)}), 1)
    return search.permutation


def main():
    (FOLDER / "experiments").mkdir(parents=True, exist_ok=True)
    instances = [generated(kind, n) for kind, n in GENERATED]
    for instance in instances:
        write_dat(instance, FOLDER / f"{instance.name}.dat")
    plugin = {"name": "varied", "function": f"{__file__}:varied"}
    grid = {"setting": [field.name for field in fields(Settings)], "factor": [0.5, 2]}
    experiment = {
        "instances": CATALOGUED + [f"{instance.name}.dat" for instance in instances],
        "repeats": 4,
        "solvers": [plugin, plugin | {"grid": grid}],
    }
    (FOLDER / "experiments/tuning.yaml").write_text(yaml.safe_dump(experiment))
    command = [sys.executable, "-m", "qapbench", "+experiment=tuning", "output=."]
    subprocess.run(
        command, cwd=FOLDER, env=os.environ | {"PYTHONPATH": str(Path.cwd())}, check=True
    )
