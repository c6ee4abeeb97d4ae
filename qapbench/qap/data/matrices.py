"""Turns whatever holds a matrix into checked numbers, with its labels if it has any."""

from collections import Counter
from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations_with_replacement, product
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qapbench.core.errors import InputError

Matrix = NDArray[Any]
Names = tuple[str, ...]

LARGEST_N = 5_000
LARGEST_RELAXED = 50  # The memory for the relaxation's bound grows with n⁴.
_BLOCK = 256
_INT64 = range(-(2**63), 2**63)


@dataclass(frozen=True)
class LabelledMatrix:
    """A finite matrix of signed integers or float64, which may share memory with its source."""

    title: str
    values: Matrix
    rows: Names | None = None
    columns: Names | None = None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Matrix:
        return np.array(self.values, dtype=dtype, copy=copy)

    def square(self) -> "LabelledMatrix":
        """This matrix with its columns in the order of its rows."""
        height, width = self.values.shape
        values, names = self.values, self.rows or self.columns
        if self.rows and self.columns:
            order = match(self.title, self.columns, "the columns", self.rows, "the rows")
            if order != list(range(width)):
                values = values.take(order, axis=1)
        elif height != width:
            raise InputError(f"{self.title} must be square, but is {height} by {width}")
        return LabelledMatrix(self.title, values, names, names)


def row_blocks(count: int, size: int = _BLOCK) -> list[slice]:
    """A few rows at a time, so that no temporary is as large as a large matrix."""
    return [slice(start, start + size) for start in range(0, count, size)]


def transposed(matrix: Matrix, out: Matrix | None = None) -> Matrix:
    """The transpose in row order. Copying it in tiles is several times faster for large n."""
    result = np.empty(matrix.shape[::-1], matrix.dtype) if out is None else out
    for rows, columns in product(*map(row_blocks, matrix.shape)):
        result[columns, rows] = matrix[rows, columns].copy().T
    return result


def off_diagonal(matrix: Matrix) -> Matrix:
    n = len(matrix)
    return matrix[~np.eye(n, dtype=bool)].reshape(n, n - 1)


def is_symmetric(matrix: Matrix) -> bool:
    tiles = combinations_with_replacement(row_blocks(len(matrix)), 2)
    return all(np.array_equal(matrix[a, b], matrix[b, a].copy().T) for a, b in tiles)


def check_size(n: int, what: str) -> None:
    if n > LARGEST_N:
        raise InputError(f"{what}: n = {n} is above the limit of {LARGEST_N:,}")


def as_labelled_matrix(title: str, source: Any) -> LabelledMatrix:
    """Reads nested lists, an array, a sparse matrix or a data frame, importing none of them."""
    if isinstance(source, LabelledMatrix):
        return source
    shape = getattr(source, "shape", None)
    if shape is None and isinstance(source, Sequence) and not isinstance(source, str | bytes):
        shape = _shape_of_rows(title, source)
    if shape is None and hasattr(source, "__array__"):
        shape = np.shape(source)
    if shape is None:
        raise InputError(f"{title} must be a matrix, not {type(source).__name__}")
    check_size(max(shape, default=0), title)
    if 0 in shape:
        raise InputError(f"{title} is empty")
    if len(shape) != 2:
        raise InputError(f"{title} must be a matrix, but has shape {tuple(shape)}")
    values = _numbers(title, source.toarray() if hasattr(source, "toarray") else source)
    if hasattr(source, "index") and hasattr(source, "columns"):
        return LabelledMatrix(title, values, *_frame_labels(source))
    return LabelledMatrix(title, values)


def linear_in_order(
    linear: LabelledMatrix,
    shape: tuple[int, int],
    facilities: Names | None,
    locations: Names | None,
) -> Matrix:
    """The linear term, with its labels matched to the facilities' and the locations'."""
    values = linear.values
    if values.shape != shape:
        raise InputError(
            f"{linear.title} must be {shape[0]} by {shape[1]} (facilities by locations), "
            f"but is {values.shape[0]} by {values.shape[1]}"
        )
    if linear.rows and facilities:
        values = values[match(linear.title, linear.rows, "its rows", facilities, "flow")]
    if linear.columns and locations:
        values = values[
            :, match(linear.title, linear.columns, "its columns", locations, "distance")
        ]
    return values


def distinct(title: str, labels: Iterable[object]) -> Names:
    names = tuple(map(str, labels))
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{title}: the label {name!r} appears {count} times")
    return names


def match(title: str, given: Names, here: str, wanted: Names, there: str) -> list[int]:
    """Where each wanted label is among those given. Case counts only if it tells two apart."""
    given, wanted = distinct(title, given), distinct(title, wanted)
    folds = all(len({name.casefold() for name in side}) == len(side) for side in (given, wanted))
    key = str.casefold if folds else str
    place = {key(name): index for index, name in enumerate(given)}
    needed = set(map(key, wanted))
    missing = [name for name in wanted if key(name) not in place]
    spare = [name for name in given if key(name) not in needed]
    if missing or spare:
        odd = [
            f"{', '.join(map(repr, names[:3]))}{', ...' * (len(names) > 3)} only in {side}"
            for names, side in ((missing, there), (spare, here))
            if names
        ]
        raise InputError(f"{title}: labels do not match: {'; '.join(odd)}")
    return [place[key(name)] for name in wanted]


def _frame_labels(frame: Any) -> tuple[Names | None, Names | None]:
    """A default index 0, 1, ... is no label, unless the other axis holds it in another order."""
    axes = [list(frame.index), list(frame.columns)]
    rows, columns = (tuple(map(str, axis)) for axis in axes)
    if rows != columns and sorted(rows) == sorted(columns):
        return rows, columns
    default = [axis == list(range(len(axis))) for axis in axes]
    return None if default[0] else rows, None if default[1] else columns


def _shape_of_rows(title: str, rows: Sequence[Any]) -> tuple[int, ...]:
    check_size(len(rows), title)
    widths = [len(row) if isinstance(row, Sized) else None for row in rows]
    if not any(widths):
        return (len(rows), 0) if 0 in widths else (len(rows),)
    for index, width in enumerate(widths):
        if width is None:
            raise InputError(f"{title}[{index}] is not a row")
        if width != widths[0]:
            raise InputError(f"{title}[{index}] has {width} entries, but row 0 has {widths[0]}")
    return len(rows), len(rows[0])


def _numbers(title: str, source: Any) -> Matrix:
    if isinstance(source, np.ma.MaskedArray) and np.ma.is_masked(source):
        source = np.where(source.mask, np.nan, source.data)
    try:
        values = np.asarray(source)
    except ValueError:
        raise InputError(f"{title} must be a matrix, but has lists among its entries") from None
    if values.ndim != 2:
        raise InputError(f"{title} must be a matrix, but has shape {values.shape}")
    if values.dtype.kind == "c" and not values.imag.any():
        values = values.real
    kind = values.dtype.kind
    if kind == "i":
        return values
    if kind == "b" or (kind == "u" and int(values.max()) in _INT64):
        return values.astype(np.int64, copy=False)
    if kind in "mM":
        raise InputError(f"{title} holds {values.dtype}, not numbers")
    # NumPy makes floats of a list of integers if one of them is beyond int64.
    if kind != "f" or (isinstance(source, Sequence) and float(np.abs(values).max()) >= 2.0**63):
        values = _one_by_one(title, np.asarray(source, dtype=object))
    if values.dtype.kind == "f":
        with np.errstate(over="ignore"):
            values = values.astype(np.float64, copy=False)
        if not (finite := np.isfinite(values)).all():
            i, j = np.unravel_index(finite.argmin(), finite.shape)
            cause = "NaN" if np.isnan(values[i, j]) else "infinite"
            raise InputError(f"{title}[{i}, {j}] is {cause}; every entry must be a finite number")
    return values


def _one_by_one(title: str, cells: Matrix) -> Matrix:
    whole = True
    for (i, j), cell in np.ndenumerate(cells):
        if not isinstance(cell, Real | Decimal | np.bool_):
            raise InputError(f"{title}[{i}, {j}] is {cell!r:.40}, not a real number")
        if not isinstance(cell, Integral | np.bool_):
            whole = False
        elif int(cell) not in _INT64:
            raise InputError(f"{title}[{i}, {j}] is too large: it would overflow 64 bits")
    return cells.astype(np.int64 if whole else np.float64)
