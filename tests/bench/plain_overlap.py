"""Runs plain_overlap.c, built for this very processor, as the `dowsland` strategy would."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from qapbench.pallet.loading import STRATEGIES


@cache
def _library():
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_suffix(".c"), Path(folder, "plain_overlap.so")
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", built], check=True)
        return ctypes.CDLL(str(built))


@cache
def _normal_positions(floor):
    def starts(room):
        sums = (range(first, room + 1, floor.short) for first in range(0, room + 1, floor.long))
        return sorted(set().union(*sums))

    return np.array(
        [
            (x, y, dx, dy)
            for dx, dy in dict.fromkeys(floor.turns)
            for x in starts(floor.length - dx)
            for y in starts(floor.width - dy)
        ],
        dtype=np.intc,
    )


def plain_run(floor, seed, **parameters):
    """The least overlap and the number of moves of one run on normal positions."""
    given = STRATEGIES["dowsland"].settle(parameters)
    rules = [given["boxes"], given["moves"], *np.broadcast_to(given["t"], 2), given["p"]]
    rules += [given["choices"], given["repair"], given["aspiration"]]
    rules += [given["initial"] == "postprocessed", given["improves_on"] == "incumbent"]
    positions, rules, moves = _normal_positions(floor), np.array(rules, np.intc), ctypes.c_int()
    overlap = _library().run(
        positions.ctypes, len(positions), rules.ctypes, ctypes.c_uint64(seed), ctypes.byref(moves)
    )
    return overlap, moves.value
