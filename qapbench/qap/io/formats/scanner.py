"""Splits a text into runs of numbers and lines of words, a megabyte at a time."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from qapbench.core.errors import InputError
from qapbench.files.numerals import NOT_FINITE, PLAIN, complaint
from qapbench.files.text import without_marks
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.data.number_type import narrowed

_BLOCK = 2**20
_UNUSUAL = re.compile(r"[^0-9 \t\n,;.eE+-]")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|(?<!\S)(?:[%!]|//)|^\s*(?:;\s*[^\W\d]|\*)")
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[dD](?=[+-][0-9])")
_SPACES = bytes.maketrans(b"\t,;", b"   ")


@dataclass(frozen=True)
class Numbers:
    """The numbers of one or more lines."""

    values: Matrix
    lines: NDArray[np.int32]
    """Each line that holds any."""
    widths: NDArray[np.int32]
    """How many each of those lines holds."""
    commas: int
    """How many commas stand between two digits, where they might be part of one number."""
    first_comma: str
    """The place and the text of the first of those."""


@dataclass(frozen=True)
class Words:
    """A line with something that is not a number. It may be a title, or a mistake."""

    line: int
    tokens: list[str]
    is_comment: bool = False

    @property
    def numbers(self) -> int:
        return sum(bool(PLAIN.fullmatch(token)) for token in self.tokens)

    @property
    def mostly_numbers(self) -> bool:
        return 2 * self.numbers > len(self.tokens)

    @property
    def is_data(self) -> bool:
        """Whether it cannot be meant as a title."""
        if all(PLAIN.fullmatch(token) or NOT_FINITE.fullmatch(token) for token in self.tokens):
            return True
        return self.mostly_numbers and bool(PLAIN.fullmatch(self.tokens[0]))

    @property
    def fault(self) -> str:
        index = next(i for i, token in enumerate(self.tokens) if not PLAIN.fullmatch(token))
        return f"line {self.line}, entry {index + 1}: {complaint(self.tokens[index])}"


def scan(stream: TextIO, origin: str) -> Iterator[Numbers | Words]:
    """Spaces, commas and semicolons separate. Marked comments and empty lines are left out."""
    pieces = scan_with_comments(stream, origin)
    return (piece for piece in pieces if isinstance(piece, Numbers) or not piece.is_comment)


def scan_with_comments(stream: TextIO, origin: str) -> Iterator[Numbers | Words]:
    """A comment comes before the rest of its line, as a title would."""
    line = 1
    for block in _blocks(stream):
        start = 0
        while start < len(block):
            end = len(block)
            if unusual := _UNUSUAL.search(block, start):
                end = block.rfind("\n", start, unusual.start()) + 1
            if end > start:
                yield from _usual_lines(block[start:end], line, origin)
            else:
                end = block.find("\n", start) + 1 or len(block)
                yield from _one_line(block[start:end], line, origin)
            line += block.count("\n", start, end)
            start = end


def line_widths(runs: Sequence[Numbers]) -> tuple[Matrix, Matrix]:
    """Each line with numbers, and how many it holds. A very long line spans several runs."""
    lines = np.concatenate([run.lines for run in runs])
    widths = np.concatenate([run.widths for run in runs])
    if (repeated := lines[1:] == lines[:-1]).any():
        starts = np.flatnonzero(np.concatenate([[True], ~repeated]))
        return lines[starts], np.add.reduceat(widths, starts)
    return lines, widths


def _blocks(stream: TextIO) -> Iterator[str]:
    """Whole lines, unless one is longer than a block: that is cut between two numbers."""
    rest = ""
    while block := stream.read(_BLOCK):
        block = rest + block
        end = block.rfind("\n") + 1 or max(map(block.rfind, " \t,;")) + 1 or len(block)
        yield without_marks(block[:end])
        rest = block[end:]
    yield without_marks(rest)


def _usual_lines(text: str, line: int, origin: str) -> Iterator[Numbers | Words]:
    try:
        yield from _numbers(text, line)
    except (ValueError, OverflowError):
        for offset, single in enumerate(text.split("\n")):
            yield from _one_line(single, line + offset, origin)


def _one_line(text: str, line: int, origin: str) -> Iterator[Numbers | Words]:
    if mark := _COMMENT.search(text):
        yield Words(line, text[mark.start() :].split(), is_comment=True)
        text = text[: mark.start()]
    text = text.replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"[^\0-\x7f]", lambda sign: str(unicodedata.decimal(sign[0], sign[0])), text)
    text = " ".join(_FORTRAN_EXPONENT.sub("e", text).split())
    tokens = re.findall(r"[^ ,;]+", text)
    if not all(map(PLAIN.fullmatch, tokens)):
        yield Words(line, tokens)
        return
    try:
        yield from _numbers(text, line)
    except (ValueError, OverflowError):
        largest = max(tokens, key=lambda token: abs(float(token)))
        raise InputError(f"{origin}, line {line}: {largest:.40} would overflow 64 bits") from None


def _numbers(text: str, line: int) -> Iterator[Numbers]:
    raw = text.encode("ascii")
    spaced = raw.translate(_SPACES)
    codes = np.frombuffer(b" " + spaced + b"\n", dtype=np.uint8)
    solid = codes > ord(" ")
    starts = np.flatnonzero(solid[1:] > solid[:-1])
    if not len(starts):
        return
    widths = np.diff(np.searchsorted(starts, np.flatnonzero(codes == ord("\n"))), prepend=0)
    filled = np.flatnonzero(widths)
    yield Numbers(
        _values(spaced),
        (filled + line).astype(np.int32),
        widths[filled].astype(np.int32),
        *_commas(raw, line),
    )


def _values(spaced: bytes) -> Matrix:
    signs = spaced.translate(None, b"0123456789 \n")
    if signs.strip(b"+-"):
        floats = np.array(list(map(float, spaced.split())))
        if not np.isfinite(floats).all():
            raise OverflowError
        return floats
    # The quick parser clips what overflows, and is lax about signs.
    values = None if signs else np.fromstring(spaced, dtype=np.int64, sep=" ")
    if values is None or values.max() == np.iinfo(np.int64).max:
        values = np.array(list(map(int, spaced.split())), dtype=np.int64)
    return narrowed(values)


def _commas(raw: bytes, line: int) -> tuple[int, str]:
    if b"," not in raw:
        return 0, ""
    codes = np.frombuffer(raw, dtype=np.uint8)
    digit = (codes >= ord("0")) & (codes <= ord("9"))
    between = digit[:-2] & (codes[1:-1] == ord(",")) & digit[2:]
    if not between.any():
        return 0, ""
    at = int(between.argmax()) + 1
    token = raw[max(at - 20, 0) : at].split()[-1] + raw[at : at + 20].split()[0]
    line += raw.count(b"\n", 0, at)
    return int(between.sum()), f"line {line}: {token.decode()!r}"
