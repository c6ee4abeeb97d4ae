"""Runs plain_overlap.c as the `dowsland` strategy would."""

import ctypes
from functools import cache

import numpy as np

from benchmarks.native import compiled
from qapbench.pallet.loading import STRATEGIES


@cache
def _normal_positions(floor):
    def starts(room):
        sums = (range(first, room + 1, floor.short) for first in range(0, room + 1, floor.long))
        return sorted(set().union(*sums))

    return np.array(
        [
            (x, y, dx, dy)
            for dx, dy in dict.fromkeys(floor.orientations)
            for x in starts(floor.length - dx)
            for y in starts(floor.width - dy)
        ],
        dtype=np.intc,
    )


def plain_run(floor, seed, **parameters):
    """The least overlap and the number of moves of one run on normal positions."""
    given = STRATEGIES["dowsland"].validate(parameters)
    rules = [given["boxes"], given["moves"], *np.broadcast_to(given["t"], 2), given["p"]]
    rules += [given["choices"], given["repair"], given["aspiration"]]
    rules += [given["initial"] == "postprocessed", given["improves_on"] == "incumbent"]
    positions, rules, moves = _normal_positions(floor), np.array(rules, np.intc), ctypes.c_int()
    overlap = compiled("plain_overlap").run(
        positions.ctypes, len(positions), rules.ctypes, ctypes.c_uint64(seed), ctypes.byref(moves)
    )
    return overlap, moves.value
