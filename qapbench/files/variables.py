"""The named values in programmers' files: NumPy's, MATLAB's, Matrix Market's and JSON."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qapbench.core.errors import InputError
from qapbench.files import json_tables
from qapbench.files.tables import Sheet, read_sheets
from qapbench.files.text import check_file_size, open_bytes

LONGEST_SIDE = 5_000
_Entries = Iterator[tuple[str, Any]]


class Variable(NamedTuple):
    name: str
    """Its name in the file, such as `data.flow`, or the file's name if it has none."""
    origin: str
    value: NDArray[Any] | list[list[str]] | str
    """A matrix, a table's rows with the header first, or a clause that says what else it is."""
    remark: str = ""
    """What had to be guessed, as a clause. The user should see it if the variable is used."""


class _Clause(str):
    """Stands for an array that is not worth loading."""


def read_variables(path: Path) -> list[Variable] | None:
    """Every entry of the file, or None if its first bytes show none of these formats."""
    if (found := _format(path)) is None:
        return None
    kind, read = found
    with open_bytes(path) as stream:
        try:
            return [v for entry in read(path, stream) for v in _variables(path, *entry)]
        except (InputError, MemoryError):
            raise
        except Exception as error:  # These libraries show damage as almost any exception.
            raise InputError(
                f"{path} begins as {kind}, but is damaged or cut short ({error!s:.100})"
            ) from None


def sheets_in(path: Path, separator: str | None = None) -> list[Sheet]:
    """The tables of any file: a workbook, a text, or a program's lists of records.

    Any other variable is a sheet too, so that it is named when it is left out.
    """
    if (variables := read_variables(path)) is None:
        return read_sheets(path, separator)
    return [
        Sheet.of(origin, name, value if isinstance(value, list) else [[name]])
        for name, origin, value, _ in variables
    ]


def holds_variables(path: Path) -> bool:
    return _format(path) is not None


def _format(path: Path) -> tuple[str, Callable[[Path, IO[bytes]], _Entries]] | None:
    with open_bytes(path) as stream:
        start = stream.read(512)
    return next((found[1:] for found in _FORMATS if re.match(found[0], start, re.DOTALL)), None)


def _variables(path: Path, name: str, value: Any) -> Iterator[Variable]:
    origin, remark = _origin(path, name), ""
    if table := json_tables.as_table(origin, value):
        value, remark = table
    elif isinstance(value, dict) and value:
        for key, part in value.items():
            yield from _variables(path, f"{name}.{key}" if name else key, part)
        return
    if hasattr(value, "toarray"):
        _check_sides(origin, value.shape)
        getattr(value, "check_format", lambda: None)()
        value = value.toarray()
    if isinstance(value, np.ndarray | np.generic):
        value = _other(origin, value.shape, value.dtype) or _finite(origin, np.asarray(value))
    elif not table and not isinstance(value, _Clause):
        value = json_tables.described(value)
    yield Variable(name or path.name, origin, value, remark)


def _origin(path: Path, name: str) -> str:
    return f"{path}, variable {name!r}" if name else str(path)


def _other(origin: str, shape: tuple[int, ...], dtype: np.dtype[Any]) -> _Clause | None:
    """What an array is, unless it is a matrix of real numbers."""
    if dtype.kind not in "biuf":
        kinds = {"O": "objects, which are not unpacked", "c": "complex numbers", "V": "records"}
        return _Clause(
            "text" if dtype.kind in "SU" else f"an array of {kinds.get(dtype.kind, dtype)}"
        )
    if len(shape) == 2 and all(shape):
        _check_sides(origin, shape)
        return None
    sides = " by ".join(f"{side:,}" for side in shape)
    return _Clause(f"an array of {sides} numbers" if shape else "a single number")


def _check_sides(origin: str, shape: tuple[int, ...]) -> None:
    if max(shape) > LONGEST_SIDE:
        sides = " by ".join(f"{side:,}" for side in shape)
        raise InputError(f"{origin}: {sides} is above the limit of {LONGEST_SIDE:,} a side")


def _finite(origin: str, matrix: NDArray[Any]) -> NDArray[Any]:
    if not (finite := np.isfinite(matrix)).all():
        row, column = np.unravel_index(finite.argmin(), matrix.shape)
        place = f"{origin}, row {row + 1}, column {column + 1}"
        raise InputError(f"{place}: {matrix[row, column]} is not a finite number")
    return matrix.astype(np.int8) if matrix.dtype == bool else matrix


def _npy(path: Path, stream: IO[bytes], name: str = "") -> _Entries:
    npy = np.lib.format
    header = (
        npy.read_array_header_1_0 if npy.read_magic(stream)[0] == 1 else npy.read_array_header_2_0
    )
    shape, _, dtype = header(stream)
    stream.seek(0)
    yield name, _other(_origin(path, name), shape, dtype) or np.load(stream, allow_pickle=False)


def _npz(path: Path, stream: IO[bytes]) -> _Entries:
    archive = zipfile.ZipFile(stream)
    check_file_size(path, sum(member.file_size for member in archive.infolist()))
    if {"format.npy", "shape.npy", "data.npy"} <= set(archive.namelist()):
        from scipy.sparse import load_npz

        _check_sides(str(path), tuple(np.load(archive.open("shape.npy"), allow_pickle=False)))
        stream.seek(0)
        yield "", load_npz(stream)
        return
    for member in archive.namelist():
        if member.endswith(".npy"):
            yield from _npy(path, archive.open(member), member.removesuffix(".npy"))
        else:
            yield member, _Clause("a file that is not an array")


def _mat(path: Path, stream: Any) -> _Entries:
    from scipy.io import loadmat, whosmat

    if stream.read(10) == b"MATLAB 7.3":
        raise InputError(f"{path} is in MATLAB's format 7.3 (HDF5); save it again with '-v7'")
    for name, shape, kind in whosmat(stream):
        sides = tuple(side for side in shape if side != 1)
        value: Any = _Clause(f"a MATLAB {kind} array")
        if re.fullmatch(r"double|single|logical|sparse|u?int\d+", kind):
            value = _other(_origin(path, name), sides, np.dtype(float))
        if value is None or kind == "struct":
            value = loadmat(stream, variable_names=[name], simplify_cells=True)[name]
        yield name, value


def _matrix_market(path: Path, stream: IO[bytes]) -> _Entries:
    from scipy.io import mminfo, mmread

    content = stream.read()
    rows, columns, entries, _, field, _ = mminfo(io.BytesIO(content))
    _check_sides(str(path), (rows, columns))
    if entries > max(rows * columns, len(content)):
        raise ValueError(f"it claims {entries:,} entries")
    # SciPy would read 2,5 as 2, and so too 2.5 among integers.
    signs = b"" if field == "integer" else b".eE"
    if odd := re.search(rb"(?m)^(?!\s*%%).*[^-+\d\s%s].*" % signs, content):
        raise InputError(
            f"{path}: {odd[0].decode('latin-1')!r:.40} is not a line of {field} numbers"
        )
    matrix: Any = mmread(io.BytesIO(content))
    if hasattr(matrix, "nnz") and matrix.nnz > matrix.tocsr().nnz:
        raise InputError(
            f"{path}: an entry is given twice, or in both halves of a symmetric matrix"
        )
    yield "", matrix


def _json(path: Path, stream: IO[bytes]) -> _Entries:
    yield "", json_tables.parse(str(path), stream.read())


_FORMATS = (
    (rb"\x93NUMPY", "a NumPy array", _npy),
    (rb"PK\x03\x04.{26}[^\0]{1,255}\.npy", "a NumPy archive", _npz),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _mat),
    (rb"%%MatrixMarket", "a Matrix Market file", _matrix_market),
    # After any byte-order mark, and with the zeros of UTF-16.
    (rb'[\s\0\xef\xbb\xbf\xfe\xff]*(\{[\s\0]*"|\[[\s\0]*[\[{]|\[[-\d\s,.]*\]\s*\Z)', "JSON", _json),
)
