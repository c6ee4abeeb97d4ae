"""Stores folders of runs, and pickles, as a release makes them.

    PYTHONPATH=BUILT_RELEASE python -m tests.release.store COMMIT

What `stored/COMMIT` holds already is left as it is.
"""

import shlex
import shutil
import subprocess
import sys

from tests.release.folders import COMMANDS, OUT, STORED
from tests.release.user import working_folder

KEPT = ("config.yaml", "machine.json", "solvers.json", "runs/*.jsonl")
REFUSED = 2
PICKLING = """
import contextlib, pickle, sys
from qapbench import Instance, load, pallet, solve

objects = {
    "instance": Instance([[0, 2], [1, 0]], [[0, 5, 9], [5, 0, 4], [9, 4, 0]], best_known=12),
    "from_file": load("data/four.dat"),
    "labelled": load("flows.csv+distances.csv"),
    "result": solve(load("five.dat"), "tabu", seed=1, iterations=50),
    "layer": pallet.solve((12, 4), (6, 4), iterations=999),
    "load": pallet.solve((6, 4, 5), (6, 4, 2.5), iterations=999),
}
with contextlib.suppress(ValueError):  # The first release read no coordinates.
    objects["plant"] = load("trips.csv+bays.csv")
objects["instance"].cost([2, 1])  # What an instance caches is pickled too.
with open(sys.argv[1], "xb") as file:
    pickle.dump(objects, file)
"""


def store(release):
    for name, lines in COMMANDS[release].items():
        if not (folder := STORED / release / name).exists():
            with working_folder():
                for line in lines:
                    assert _python("-m", "qapbench", *shlex.split(line), "output=out") != REFUSED
                for file in (file for pattern in KEPT for file in OUT.glob(pattern)):
                    copy = folder / file.relative_to(OUT)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, copy)
    if not (pickles := STORED / release / "objects.pickle").exists():
        with working_folder():
            assert _python("-c", PICKLING, pickles) == 0


def _python(*arguments):
    return subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL).returncode


if __name__ == "__main__":
    store(sys.argv[1])
