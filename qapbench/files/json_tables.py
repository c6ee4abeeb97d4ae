"""Finds matrices and labelled tables in JSON, as people, pandas and NetworkX write them."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qapbench.core.errors import InputError, listed

_MOST_CELLS = 5_000**2
_NUMBERS = {int, float}
_OF_A_GRAPH = {"id", "nodes", "edges", "links", "directed", "multigraph", "graph"}
Rows = list[list[str]]


def parse(origin: str, content: bytes) -> Any:
    """One value, or a list of the records if each line holds one."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(values := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{origin}: the key {key!r} is given twice in one object")
        return values

    lines = content.strip().splitlines() if content.lstrip().startswith(b"{") else []
    if len(lines) > 1 and all(line[:1] + line[-1:] == b"{}" for line in lines):
        content = b"[" + b",\n".join(lines) + b"]"
    try:
        return json.loads(content, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        place = f"{origin}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not valid JSON ({error.msg})") from None


def as_table(origin: str, value: Any) -> tuple[NDArray[Any] | Rows, str] | None:
    """The matrix or the rows that a value holds, if any, and a clause on what was guessed."""
    parts = [*value.values()] if isinstance(value, dict) else []
    match value:
        case {"columns": [*columns], "data": [*data]} if set(value) <= {"columns", "index", "data"}:
            return _frame(origin, value.get("index", range(len(data))), columns, data), ""
        case {"schema": {"fields": _}, "data": [*data]} if len(value) == 2 and _all(data, dict):
            index = [record.pop("index", at) for at, record in enumerate(data)]
            return _frame(origin, index, *_records(origin, data)), ""
        case {"nodes": [*_], "directed": _} if _all(value.get("edges", value.get("links")), dict):
            return _edges(origin, value)
        case list() if _all(value, dict):
            columns, data = _records(origin, value)
            return _rows(origin, [columns, *data]), ""
        case list() if _all(value, list):
            kinds = {type(cell) for row in value for cell in row}
            if kinds and not kinds & {list, dict}:
                return (_rows if str in kinds else _matrix)(origin, value), ""
        case dict() if _all(parts, dict):
            return _nested(origin, value)
        case dict() if _all(parts, list) and len(parts) > 1 and len(set(map(len, parts))) == 1:
            if parts[0] and not any(isinstance(part[0], list | dict) for part in parts):
                remark = "took each list as a column" * (len(parts) == len(parts[0]))
                return _rows(origin, [[*value], *map(list, zip(*parts, strict=True))]), remark
    return None


def described(value: Any) -> str:
    if isinstance(value, list) and value:
        return f"a list of length {len(value):,}"
    kinds = {int: "a single number", float: "a single number", str: "text", bool: "true or false"}
    return kinds.get(type(value), "an object" if value else "nothing")


def _all(values: Any, kind: type) -> bool:
    return isinstance(values, list) and set(map(type, values)) == {kind}


def _matrix(origin: str, rows: list[list[Any]]) -> NDArray[Any]:
    _check_widths(origin, rows)
    if (matrix := np.array(rows)).dtype == object:
        _rows(origin, rows)  # Names any null.
        raise InputError(f"{origin}: it holds a null, or a number that would overflow 64 bits")
    return matrix


def _check_widths(origin: str, rows: list[list[Any]]) -> None:
    for at, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"{origin}: row {at} has length {len(row)}, and row 1 {len(rows[0])}")


def _check_cells(origin: str, rows: int, columns: int) -> None:
    if rows * columns > _MOST_CELLS:
        raise InputError(
            f"{origin}: {rows:,} by {columns:,} is above the limit of {_MOST_CELLS:,} cells"
        )


def _rows(origin: str, rows: list[list[Any]]) -> Rows:
    """A null is an empty cell among text, but among numbers it could mean zero or unknown."""
    _check_widths(origin, rows)
    numeric = {at for row in rows for at, cell in enumerate(row) if type(cell) in _NUMBERS}
    for line, row in enumerate(rows, 1):
        for at, cell in enumerate(row):
            absent = cell is None and at in numeric and (line, at) != (1, 0)
            if absent or (isinstance(cell, float) and not math.isfinite(cell)):
                found = "null, or nothing," if absent else json.dumps(cell)
                raise InputError(
                    f"{origin}, row {line}, column {at + 1}: {found} stands for a number"
                )
    return [["" if cell is None else str(cell) for cell in row] for row in rows]


def _frame(origin: str, index: Any, columns: list[Any], data: list[list[Any]]) -> Rows:
    """An index that only counts the rows is no label, unless the columns are counted too."""
    counted = [*map(str, range(len(data)))]
    if [*map(str, index)] == counted != [*map(str, columns)]:
        return _rows(origin, [columns, *data])
    labelled = ([label, *row] for label, row in zip(index, data, strict=True))
    return _rows(origin, [["", *columns], *labelled])


def _records(origin: str, records: list[dict[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    records = [dict(_flat(record)) for record in records]
    columns = list(dict.fromkeys(key for record in records for key in record))
    _check_cells(origin, len(records), len(columns))
    return columns, [[record.get(key) for key in columns] for record in records]


def _flat(record: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", part) for inner, part in _flat(value))
        else:
            yield key, value


def _nested(origin: str, value: dict[str, dict[str, Any]]) -> tuple[Rows, str] | None:
    """pandas puts the columns outside, and people the rows. Only the keys can tell which."""
    cells = {(a, b): cell for a, part in value.items() for b, cell in part.items()}
    for pair, cell in cells.items():
        if isinstance(cell, dict) and set(cell) == {"weight"}:
            cells[pair] = cell["weight"]
    kinds = set(map(type, cells.values()))
    if kinds & {list, dict} or not kinds & _NUMBERS:
        return None
    rows, columns, remark = list(value), list(dict.fromkeys(b for _, b in cells)), ""
    counts_inside = all(map(str.isdigit, columns)) and not any(map(str.isdigit, rows))
    if set(rows) & set(columns):
        rows = columns = list(dict.fromkeys(rows + columns))
        if any(cell != cells.get((b, a), 0) for (a, b), cell in cells.items()):
            remark = (
                "took the outer keys as the rows (from); pandas puts the columns there, unless it "
                "is given orient='index' or orient='split'"
            )
    elif counts_inside or set(map(str.lower, rows)) <= set("xyz"):
        rows, columns, cells = columns, rows, {(b, a): cell for (a, b), cell in cells.items()}
    _check_cells(origin, len(rows), len(columns))
    data = [[cells.get((a, b), "") for b in columns] for a in rows]
    return _frame(origin, rows, columns, data), remark


def _edges(origin: str, graph: dict[str, Any]) -> tuple[Rows, str]:
    edges = [{"source": None, "target": None} | e for e in graph.get("edges") or graph["links"]]
    if graph.get("multigraph"):
        edges = [{key: edge[key] for key in edge if key != "key"} for edge in edges]
    columns, data = _records(origin, edges)
    remarks = []
    if not graph["directed"]:
        data += [[b, a, *rest] for a, b, *rest in data if a != b]
        remarks.append("took each edge both ways, as the graph is undirected")
    ends = {str(end) for row in data for end in row[:2]}
    nodes = [node if isinstance(node, dict) else {"id": node} for node in graph["nodes"]]
    if lone := [name for node in nodes if (name := str(node.get("id"))) not in ends]:
        remarks.append(f"left out the nodes with no edge, {listed(lone)}")
    if others := sorted({*graph, *graph.get("graph", ())}.union(*nodes) - _OF_A_GRAPH):
        remarks.append(f"left out the attributes {listed(others)}")
    return _rows(origin, [columns, *data]), "; ".join(remarks)
