"""Flows and distances in two `.npy` files, each of one matrix or of a stack of them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Instance, Matrix


def are_arrays(paths: Sequence[Path]) -> bool:
    return [path.suffix.lower() for path in paths] == [".npy"] * 2


def stack_size(paths: Sequence[Path]) -> int | None:
    """None if neither is a stack. A single matrix beside a stack serves all of its instances."""
    sizes = {len(array) for array in _arrays(paths) if array.ndim == 3}
    if len(sizes) > 1 or 0 in sizes:
        counts = " and ".join(map(str, sorted(sizes)))
        raise InputError(f"{paths[0]}+{paths[1]}: the stacks hold {counts} matrices")
    return min(sizes, default=None)


def read_arrays(paths: Sequence[Path], index: int | None) -> Instance:
    spec, size = "+".join(map(str, paths)), stack_size(paths)
    if size is not None and index is None:
        raise InputError(f"{spec} stands for {size} instances; for the first, write {spec}#0")
    if index is not None and index >= (size or 0):
        raise InputError(f"{spec}#{index}: it holds {size or 'no'} stacked instances, from #0 up")
    name = "+".join(path.stem for path in paths)
    if index is not None:  # Stacks of different sizes often differ only in their folder.
        name = f"{Path(paths[0].parent.name, name)}#{index}"
    try:
        return Instance(*(a[index] if a.ndim == 3 else a for a in _arrays(paths)), name=name)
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
