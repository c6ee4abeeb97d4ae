"""Opens a user's file: the size limit, gzip, encodings, line ends, and what is not text at all."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO, cast

from qapbench.core.errors import InputError
from qapbench.files.encoding import detect

LARGEST_FILE = 2**30
_BLOCK = 2**20
_GZIP = b"\x1f\x8b"
_BEST_DEFLATE_RATIO = 1032
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file",
    b"BZh9": "packed with bzip2; unpack it first",
    b"\xfd7zXZ": "packed with xz; unpack it first",
    b"%PDF": "a PDF document",
    b"{\\rtf": "rich text; save it as plain text",
}
_WEB_PAGE = re.compile(r"<(!doctype|html|head|body|\?xml)\b", re.IGNORECASE)


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """The file as a seekable text with `\\n` for line ends. Failures to read raise InputError."""
    with open_bytes(path) as stream:
        sample = stream.read(_BLOCK)
        stream.seek(0)
        encoding = detect(sample)
        _check_is_text(path, sample, sample.decode(encoding, "replace"))
        yield io.TextIOWrapper(stream, encoding, errors="replace")


def read_text(path: Path) -> str:
    with open_text(path) as stream:
        return without_marks(stream.read())


def without_marks(text: str) -> str:
    """Drops DOS's end-of-file mark and padding, and the byte-order marks of joined files."""
    return text.replace("\x1a", "").replace("\ufeff", "").rstrip("\0")


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file's unpacked content, once its size is known to be within the limit."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a regular file")
        check_file_size(path, size := path.stat().st_size)
        with path.open("rb") as stream:
            if stream.peek(2).startswith(_GZIP):
                _check_unpacked_size(path, stream, size)
                yield cast(IO[bytes], gzip.GzipFile(fileobj=stream))
            else:
                yield stream
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip data are damaged or cut short ({error})") from None
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None


def check_file_size(path: Path, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{path}: the file is larger than the limit of 1 GiB, unpacked")


def _check_unpacked_size(path: Path, stream: IO[bytes], packed: int) -> None:
    if packed * _BEST_DEFLATE_RATIO <= LARGEST_FILE:
        return
    stream.seek(-4, io.SEEK_END)
    stated = int.from_bytes(stream.read(4), "little")
    stream.seek(0)
    # The stated size is the last member's, modulo 4 GiB, and is noise if the file is cut short.
    # Where it is too large or proves untrue, the rate of unpacking decides, to spare the wait.
    unpacked, size = gzip.GzipFile(fileobj=stream), 0
    while block := unpacked.read(_BLOCK):
        size += len(block)
        by_rate = size >= 32 * _BLOCK and not size <= stated <= LARGEST_FILE
        check_file_size(path, size * packed // stream.tell() if by_rate else size)
    stream.seek(0)


def _check_is_text(path: Path, sample: bytes, text: str) -> None:
    for signature, kind in _NOT_TEXT.items():
        if sample.startswith(signature):
            raise InputError(f"{path} is not plain text: it is {kind}")
    if not sample:
        raise InputError(f"{path}: the file is empty")
    if "\0" in without_marks(text) or not text.strip("\0"):
        raise InputError(f"{path} is not plain text: it holds binary data")
    if text.lstrip().startswith("<") and _WEB_PAGE.search(text):
        raise InputError(f"{path} is a web page (HTML), not data; download the raw file instead")
