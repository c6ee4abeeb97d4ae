"""Opens a user's file: the size limit, gzip, encodings, line ends, and what is not text at all."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO, cast

from qapbench.core.errors import InputError
from qapbench.files.foreign import refuse_unmistakable

LARGEST_FILE = 2**30
_BLOCK = 2**20
_GZIP = b"\x1f\x8b"
_BEST_DEFLATE_RATIO = 1032
_WORKBOOKS = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file",
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LATIN_PAGES = ("cp1252", "cp850", "cp1250", "mac_roman")
_OTHER_PAGES = ["cp1251", "cp866", "koi8_r", "cp1253", "cp932", "gb2312", "big5", "euc_kr"]
_PUNCTUATION = re.compile("[\xa0\u2013\u2014\u2019“”«»€£×]|[°²³ºª](?![^\\W\\d])")


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """The file as a seekable text with `\\n` for line ends. Failures to read raise InputError."""
    with open_bytes(path) as stream:
        sample = stream.read(_BLOCK)
        stream.seek(0)
        encoding = _encoding(sample)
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
    # If it is too large or proves untrue, the size is estimated from the part unpacked so far.
    unpacked, size = gzip.GzipFile(fileobj=stream), 0
    while block := unpacked.read(_BLOCK):
        size += len(block)
        by_rate = size >= 32 * _BLOCK and not size <= stated <= LARGEST_FILE
        check_file_size(path, size * packed // stream.tell() if by_rate else size)
    stream.seek(0)


def _check_is_text(path: Path, sample: bytes, text: str) -> None:
    for signature, kind in _WORKBOOKS.items():
        if sample.startswith(signature):
            raise InputError(f"{path} is not plain text: it is {kind}")
    refuse_unmistakable(path, sample)
    if not sample:
        raise InputError(f"{path}: the file is empty")
    if "\0" in without_marks(text) or not text.strip("\0"):
        raise InputError(f"{path} is not plain text: it holds binary data")


def _encoding(sample: bytes) -> str:
    """The encoding of a text, from its first bytes.

    A legacy code page is only a guess. A wrong one can misspell a label, but never changes a digit.
    """
    for mark, encoding in _BYTE_ORDER_MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.count(0) > len(sample) // 4 and b"\0\0\0" not in sample:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return _code_page(sample)
    return "utf-8"


def _code_page(sample: bytes) -> str:
    """A few accented words mislead statistics, so the Latin pages are judged by spelling first."""
    fields = dict.fromkeys(re.split(rb"[,;\t\r\n]+", sample))
    words = b" ".join(field for field in fields if not field.isascii())[:10_000]
    for page in _LATIN_PAGES:
        if all(map(_is_latin_word, _PUNCTUATION.sub(" ", words.decode(page, "replace")).split())):
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best else _LATIN_PAGES[0]


def _is_latin_word(word: str) -> bool:
    runs = re.findall(r"[^\0-\x7f]+", word)
    in_one_case = word.isupper() or not any(
        map(str.isupper, "".join(runs)[not word[0].isascii() :])
    )
    return in_one_case and all(run.isalpha() and len(run) <= 3 for run in runs)
