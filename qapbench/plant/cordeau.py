"""The instances of Cordeau, Gaudioso, Laporte and Moccia (2006), and their file format.

A name gives the departments, the locations, and the percentage of the capacity that is needed. The
files and the best-known costs are those of the repository HaSaKL/Metaheuristic_GQAP.
"""

import csv
import glob
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError
from qapbench.files.text import open_text, read_text
from qapbench.plant.instance import Plant
from qapbench.plant.matrices import from_matrices
from qapbench.qap.io.catalogue.entries import Entry
from qapbench.qap.io.catalogue.fetch import fetch_file

SET = "cordeau"
_ADDRESS = (
    "https://raw.githubusercontent.com/HaSaKL/Metaheuristic_GQAP/4c0a2da0c8a59b4305b774f87cd5e5c052e4d19b"
    "/test_instances/from_literature/original_format/cordeau/{}.txt"
)
_FIRST_LINE = re.compile(r"\s*[1-9]\d{0,3}[ \t]+[1-9]\d{0,3}[ \t]+\d+[ \t]*\n")


@cache
def entries() -> Mapping[str, Entry]:
    lines = files(__package__).joinpath("cordeau.csv").read_text("ascii").splitlines()[1:]
    return {
        name: Entry(name, int(name[:2]), int(cost), False, checksum, "", SET, _ADDRESS.format(name))
        for name, cost, checksum in csv.reader(lines)
    }


def expand(spec: str) -> list[str]:
    """The names that the set or a pattern such as `30-20-*` stands for, unless it names a file."""
    pattern = "*" if spec.strip().lower() == SET else spec if re.match(r"\d\d-", spec) else ""
    is_own = os.path.isfile(spec) or (pattern == spec and any(map(os.path.isfile, glob.glob(spec))))  # noqa: PTH113, PTH207
    return [] if is_own else [name for name in entries() if fnmatchcase(name, pattern)]


def recognises(spec: str) -> bool:
    """Whether it names some of the instances, or a file in their format."""
    if os.path.isfile(spec):  # noqa: PTH113
        with suppress(InputError), open_text(Path(spec)) as stream:
            return bool(_FIRST_LINE.match(stream.read(80)) and _parsed(spec, read_text(Path(spec))))
    return bool(expand(spec))


def load(spec: str) -> Plant:
    if os.path.isfile(spec):  # noqa: PTH113
        return _parsed(Path(spec).stem, read_text(Path(spec)))
    if spec not in entries():
        raise InputError(f"{spec!r} stands for a set of instances; solve takes one")
    plant = _parsed(spec, fetch_file(entries()[spec], f"{spec}.txt").decode())
    return replace(plant, best_known=entries()[spec].best_known)


def _parsed(name: str, text: str) -> Plant:
    """n, m and a factor for the flows; the three matrices; the sizes; and the capacities."""
    try:
        numbers = np.array(text.split(), float)
    except ValueError:
        numbers = np.zeros(3)
    n, m = map(int, numbers[:2])
    ends = np.cumsum([3, n * n, m * m, n * m, n, m])
    is_whole = n and ends[-1] == len(numbers) and np.isfinite(numbers).all()
    if not is_whole or numbers[ends[3] :].min() < 0:
        raise InputError(f"{name} is not in the format of Cordeau's instances")
    _, flow, distance, linear, sizes, capacities, _ = np.split(numbers, ends)
    matrices = numbers[2] * flow.reshape(n, n), distance.reshape(m, m), linear.reshape(n, m)
    return replace(from_matrices(name, *matrices), sizes=sizes, capacities=capacities)
