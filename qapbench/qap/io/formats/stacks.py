"""Flows and distances in two `.npy` files, of which one or both hold a stack of matrices."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError, unknown
from qapbench.files.choices import Choices
from qapbench.qap.data.instance import Instance, Matrix
from qapbench.qap.io.spreadsheet.roles import Source, choose_pair


def are_arrays(paths: Sequence[Path]) -> bool:
    return [path.suffix.lower() for path in paths] == [".npy"] * 2


def stack_size(paths: Sequence[Path]) -> int | None:
    """None if neither is a stack. A single matrix beside a stack serves all of its instances."""
    sizes = (
        {len(array) for array in _arrays(paths) if array.ndim == 3} if are_arrays(paths) else set()
    )
    if len(sizes) > 1 or 0 in sizes:
        counts = " and ".join(map(str, sorted(sizes)))
        raise InputError(f"{paths[0]}+{paths[1]}: the stacks hold {counts} matrices")
    return min(sizes, default=None)


def read_member(paths: Sequence[Path], index: int, choices: Choices) -> Instance:
    if index >= (size := stack_size(paths) or 0):
        spec = "+".join(map(str, paths))
        raise InputError(f"{spec}#{index}: it holds {size or 'no'} stacked instances, from #0 up")
    # Stacks of different sizes often differ only in their folder.
    name = f"{Path(paths[0].parent.name, '+'.join(path.stem for path in paths))}#{index}"
    matrices = [
        Source(array[index] if array.ndim == 3 else array, path.name, path.stem, at, at)
        for at, (path, array) in enumerate(zip(paths, _arrays(paths), strict=True))
    ]
    names = [each.name for each in matrices]
    for choice in {choices.flow, choices.distance} - {None, *names}:
        raise unknown("stack", choice, names)
    flows, distances = (
        [each for each in matrices if choice in (None, each.name)]
        for choice in (choices.flow, choices.distance)
    )
    flow, distance = choose_pair(name, flows, distances)
    try:
        return Instance(np.asarray(flow.content), np.asarray(distance.content), name=name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _arrays(paths: Sequence[Path]) -> list[Matrix]:
    """They are mapped and not read, so that one instance of a large stack is quick to load."""
    arrays: list[Matrix] = []
    for path in paths:
        try:
            array = np.lib.format.open_memmap(path, "r")
        except ValueError as error:
            raise InputError(f"{path} is not an array of numbers in .npy format: {error}") from None
        if array.ndim not in (2, 3) or array.shape[-1] != array.shape[-2]:
            hint = "; turn coordinates into distances first" * (array.shape[-1:] in ((2,), (3,)))
            raise InputError(f"{path} has shape {array.shape}, and so no square matrices{hint}")
        arrays.append(array)
    return arrays
