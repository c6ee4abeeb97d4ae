"""Formats that are not read. Each is refused by its name, with a way to convert it."""

import gzip
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from qapbench.core.errors import InputError

_START = 2**14
_CSV = "save each table as a CSV file"
_COPY = "copy each matrix into a CSV file, with one row to a line"
_PANDAS = "load it with pandas.read_{}, and save it with to_csv".format
_GRAPH = "load it with networkx.{}, and save networkx.to_pandas_adjacency(graph) with to_csv".format
_MATLAB = "load it there, and use save('plant.mat', 'flow', 'distance', '-v7')"
_MODEL = "save the flows and distances behind it as CSV files"
_IS = r"^[ \t]*\w+ *= *"

# A signature, the format's name, and a way to convert it. The first to match counts.
_UNMISTAKABLE = (
    (r"\ABZh[1-9]1AY", "packed with bzip2", "unpack it first"),
    (r"\A\xfd7zXZ", "packed with xz", "unpack it first"),
    (r"\A\x28\xb5\x2f\xfd", "packed with Zstandard", "unpack it first"),
    (r"\A%PDF", "a PDF document", _CSV),
    (r"\A\{\\rtf", "rich text", "save it as plain text"),
    (r"\A\x80[\x02-\x05]", "a Python pickle, which could run code", "save it with numpy.savez"),
    (r"\APAR1\x15", "a Parquet file", _PANDAS("parquet")),
    (r"\A(ARROW1|FEA1)\0", "a Feather (Arrow) file", _PANDAS("feather")),
    (r"\A\x89HDF", "an HDF5 file", "load it with h5py, and save it with numpy.savez"),
    (r"\A(RD[XA][23]\n|X\n\0\0\0[\2\3])", "R's data (RDS or RData)", "save it with R's write.csv"),
    (r"\ASQLite format 3\0", "an SQLite database", _CSV),
    (r"\A\s*(?=<)(?s:.*)<graphml\b", "a GraphML graph", _GRAPH("read_graphml")),
    (r"\A\s*(?=<)(?s:.*)<gexf\b", "a GEXF graph", _GRAPH("read_gexf")),
    (r"\A\s*<\?xml(?s:.*)<(Workbook|office:document)\b", "an XML workbook", "save it as .xlsx"),
    (
        r"(?i)\A\s*(?=<)(?s:.*)<(!doctype html|html|head|body)[\s>]",
        "a web page (HTML), not data",
        "download the raw file instead",
    ),
    (r"(?i)\A\s*<(\?xml|!doctype)\b", "an XML document", _CSV),
)
_LIKELY = (
    (r"\A# Created by Octave|^# name: \w+\s+# type: ", "in Octave's text format", _MATLAB),
    (_IS + r"(\[\s*\||array2d\()", "MiniZinc data", _COPY),
    (r"^[ \t]*(param|set)\s[^;]*:=", "AMPL or MathProg data", _COPY),
    (
        r"(?i)^[ \t]*(sets?\s+\w+\s[^/;]*/[^/;]+/\s*;|table \w+ ?\(\w+, ?\w+\)[^;,]+;\s*$)",
        "a GAMS model",
        _COPY,
    ),
    (_IS + r"#?\[\s*(\w+: *)?\[[^=;]*\]#?;", "OPL data", _COPY),
    (
        _IS + r"(\[\s*\[\s*-?\d|(np|numpy)\.\w+\()|^import (numpy|pandas)\b",
        "Python source",
        "save its matrices with numpy.savez('plant.npz', flow=..., distance=...)",
    ),
    (_IS + r"\[\s*-?\d[^\];\n]*[;\n]\s*-?\d", "MATLAB source", _MATLAB),
    (r"(<-|=) *(matrix|structure|rbind)\(\s*(c|list)\(", "R source", "run it, and use write.csv"),
    (r"^graph\s*\[\s*(directed|node|multigraph|name) ", "a GML graph", _GRAPH("read_gml")),
    (r"^(strict )?(di)?graph\b[^\n{]*\{", "a DOT graph", _GRAPH("nx_pydot.read_dot")),
    (r"(?i)^\*vertices +\d", "a Pajek graph", _GRAPH("read_pajek")),
    (
        r"^\S+ \S+ \{('\w+': .*)?\}\s*$",
        "a NetworkX edge list with attributes",
        "save the graph with networkx.write_weighted_edgelist",
    ),
    (r"(?i)^(min|max)imi[sz]e\b(?s:.*)^(subject to|s\.t\.)\s*$", "a model in LP format", _MODEL),
    (r"^ROWS\s+[NELG] ", "a model in MPS format", _MODEL),
    (r'\A\s*(//|/\*|#|```)(?s:.*)^\{\s*"', "JSON with text before it", "delete that text"),
    (r"^EDGE_WEIGHT_TYPE *:", "in TSPLIB's format", _COPY),
)


def refuse_foreign(path: Path) -> None:
    """For a file that no reader could read: a valid file's title might resemble a language."""
    with suppress(OSError, EOFError, zlib.error):
        if path.is_file():
            with path.open("rb") as stream:
                packed = stream.peek(2).startswith(b"\x1f\x8b")
                start = (gzip.GzipFile(fileobj=stream) if packed else stream).read(_START)
            # A zip archive or an old workbook may show its cells' text.
            if not start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                _refuse(path, start, _UNMISTAKABLE + _LIKELY)


def refuse_unmistakable(path: Path, start: bytes) -> None:
    """Safe to call before a text is read."""
    _refuse(path, start[:_START], _UNMISTAKABLE)


def _refuse(path: Path, start: bytes, formats: Iterable[tuple[str, str, str]]) -> None:
    wide = start.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = start.removeprefix(b"\xef\xbb\xbf").decode("utf-16" if wide else "latin-1", "replace")
    for signature, name, advice in formats:
        if re.search(signature, text, re.MULTILINE):
            raise InputError(f"{path} is {name}; {advice}")


@contextmanager
def naming_foreign(paths: Sequence[Path]) -> Iterator[None]:
    """If reading the files fails, and one is in another format, that is given as the cause."""
    try:
        yield
    except InputError:
        for path in paths:
            refuse_foreign(path)
        raise
