"""Solution files (.sln): n and the cost, then the 1-based location of each facility."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from qapbench.core.errors import InputError
from qapbench.files.text import open_text
from qapbench.qap.data.matrices import LARGEST_N
from qapbench.qap.io.formats.scanner import Words, scan


def format_solution(permutation: ArrayLike, cost: int | float) -> str:
    """The text of a .sln file, from a 0-based permutation."""
    locations = (np.asarray(permutation) + 1).tolist()
    return f"{len(locations)} {cost}\n{' '.join(map(str, locations))}\n"


def read_sln(path: Path, sizes: Collection[int]) -> tuple[int | float | None, list[int]]:
    """The stated cost and the entries. `sizes` are the lengths that a permutation may have.

    Other programs leave out n, the cost or both, so the count tells what comes first.
    """
    numbers, first_width = _numbers(path, sizes)
    count = len(numbers)
    if count - 2 in sizes and numbers[0] in sizes:
        head = 2
    elif count - 1 in sizes and first_width == 1:
        head = 1
    elif count in sizes and (first_width != 2 or numbers[1] <= max(sizes)):
        head = 0
    else:
        head = 2 if count > 2 and (first_width == 2 or numbers[0] == count - 2) else 0
    entries = numbers[head:]
    if head == 2 and len(entries) in sizes and numbers[0] not in sizes:
        raise InputError(f"{path}: it states n = {numbers[0]}, but has {len(entries)} entries")
    for index, entry in enumerate(entries, start=1):
        if entry % 1:
            raise InputError(f"{path}: entry {index} of the permutation, {entry}, is not whole")
    states_cost = head == 2 or (head == 1 and numbers[0] not in sizes)
    return numbers[head - 1] if states_cost else None, list(map(int, entries))


def _numbers(path: Path, sizes: Collection[int]) -> tuple[list[int | float], int]:
    """All the numbers, and how many of them are on the first line."""
    numbers: list[int | float] = []
    first_width = 0
    with open_text(path) as stream:
        for piece in scan(stream, str(path)):
            if isinstance(piece, Words):
                # "12 57B" is a header with a typo, and skipping it would leave the cost unchecked.
                if piece.is_data or piece.mostly_numbers or piece.tokens[0] in map(str, sizes):
                    raise InputError(f"{path}, {piece.fault}")
                continue
            first_width = first_width or int(piece.widths[0])
            numbers += [int(x) if x % 1 == 0 else x for x in piece.values.tolist()]
            if len(numbers) > LARGEST_N + 2:
                raise InputError(f"{path}: too many numbers for a solution; is it an instance?")
    if not numbers:
        raise InputError(
            f"{path}: there is no line of numbers, nor a table of facility and location"
        )
    return numbers, first_width
