"""Workbooks as rows of text, with one module for each format."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.files.text import check_file_size, open_bytes
from qapbench.files.workbooks import ods, xls, xlsx
from qapbench.files.workbooks.cells import Worksheet

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(path: Path) -> bool:
    with open_bytes(path) as stream:
        return stream.read(4) in (_ZIP, _OLD_OFFICE)


def worksheets(path: Path) -> list[Worksheet]:
    with open_bytes(path) as stream:
        content = stream.read()
    with explaining_damage(str(path)):
        if content.startswith(_OLD_OFFICE):
            return xls.worksheets(content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_file_size(path, sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            return xlsx.worksheets(archive, content)
        if "content.xml" in archive.namelist():
            return ods.worksheets(archive)
    raise InputError(f"{path} is not an .xlsx, .xls or .ods workbook; unpack it, or save it as one")


@contextmanager
def explaining_damage(origin: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {str(error).removeprefix(f'{origin}: ')}") from None
    except Exception as error:  # Damage shows as almost any exception, from zip, XML or both.
        raise InputError(
            f"{origin}: the workbook is damaged or encrypted ({error!s:.80})"
        ) from None
