"""Turns a user's graphs, in any of their forms, into matrices whose rows are in one order."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from qapbench.core.errors import InputError
from qapbench.core.parameters import is_number
from qapbench.qap.data.matrices import LARGEST_N, Matrix, as_labelled_matrix
from qapbench.qap.data.number_type import is_whole, narrowed

Nodes = dict[Hashable, int]
"""The row of each node."""

_EDGE_LISTS = "For a list of edges, use networkx.Graph or networkx.from_pandas_edgelist"


@dataclass(frozen=True)
class Graph:
    name: str
    nodes: Nodes
    layers: list[Matrix]

    @classmethod
    def read(cls, name: str, given: object) -> Self:
        """Layers with labels may each lack some nodes. Any others have all, in the same order."""
        layers = dict(titled_layers(name, given))
        labels = (_labels(title, layer) for title, layer in layers.items())
        nodes = list(dict.fromkeys(node for each in labels for node in each))
        if (size := len(nodes) or _size(*next(iter(layers.items())))) > LARGEST_N:
            raise InputError(f"{name} has {size:,} nodes, and the limit is {LARGEST_N:,}")
        graph = cls(name, {node: row for row, node in enumerate(nodes or range(size))}, [])
        graph.layers.extend(weights(title, layer, graph, graph) for title, layer in layers.items())
        return graph

    def rows_of(self, nodes: Iterable[Any], title: str) -> list[int]:
        rows = []
        for node in nodes:
            if not isinstance(node, Hashable) or node not in self.nodes:
                raise InputError(f"{title} has the node {node!r:.40}, which {self.name} lacks")
            rows.append(self.nodes[node])
        if len(set(rows)) < len(rows):
            twice = list(self.nodes)[np.bincount(rows).argmax()]
            raise InputError(f"{title} has the node {twice!r:.40} of {self.name} more than once")
        return rows


def titled_layers(name: str, given: Any) -> list[tuple[str, Any]]:
    """A list of graphs is layers, but a list of rows is one graph."""
    is_list = isinstance(given, list | tuple) and len(given) > 0
    if (is_list and _is_graph(given[0])) or (getattr(given, "ndim", 0) == 3 and len(given)):
        return [(f"{name}[{at}]", layer) for at, layer in enumerate(given)]
    return [(name, given)]


def weights(title: str, given: Any, sources: Graph, targets: Graph) -> Matrix:
    """The weight from each node of one graph to each of another, or of the same one."""
    shape = len(sources.nodes), len(targets.nodes)
    if _is_networkx(given) and sources is targets:
        matrix = np.zeros(shape)
        for u, v, weight in given.edges(data="weight", default=1):
            if not is_number(weight) and not isinstance(weight, bool | np.bool_):
                raise InputError(f"{title}: the edge {(u, v)!r:.60} has the weight {weight!r:.40}")
            row, column = sources.nodes[u], sources.nodes[v]
            matrix[row, column] += float(weight)
            if row != column and not given.is_directed():
                matrix[column, row] += float(weight)
    elif _is_frame(given):
        places = np.ix_(sources.rows_of(given.index, title), targets.rows_of(given.columns, title))
        values = as_labelled_matrix(title, given).values
        matrix = np.zeros(shape, values.dtype)
        matrix[places] = values
    elif (matrix := as_labelled_matrix(title, given).values).shape != shape:
        if sources is targets and len(set(matrix.shape)) > 1:
            raise InputError(
                f"{title} must be square, but has the shape {matrix.shape}. Layers go on the first "
                f"axis. {_EDGE_LISTS}"
            )
        raise InputError(
            f"{title} must be {shape[0]} by {shape[1]}, with a row for each node of {sources.name} "
            f"and a column for each node of {targets.name}, but has the shape {matrix.shape}"
        )
    return narrowed(matrix) if is_whole(matrix) else matrix


def known_pairs(fixed: Any, a: Graph, b: Graph) -> dict[int, int]:
    """By rows, from a mapping or from a list of pairs."""
    try:
        items = fixed.items() if hasattr(fixed, "items") and not _is_frame(fixed) else fixed
        items = fixed.to_numpy() if _is_frame(fixed) else items
        pairs = [(u, v) for u, v in ([item] if isinstance(item, str) else item for item in items)]
    except (TypeError, ValueError):
        raise InputError(
            f"fixed must be {{node of a: node of b}} or a list of such pairs, not {fixed!r:.60}"
        ) from None
    rows = a.rows_of((u for u, _ in pairs), "fixed"), b.rows_of((v for _, v in pairs), "fixed")
    return dict(zip(*rows, strict=True))


def _labels(title: str, graph: Any) -> Sequence[Hashable]:
    if not _is_frame(graph):
        return list(graph) if _is_networkx(graph) else []
    rows, columns = graph.index.tolist(), graph.columns.tolist()
    if lone := set(rows) ^ set(columns):
        label = next(label for label in [*columns, *rows] if label in lone)
        raise InputError(
            f"{title} must have the same labels in its index and its columns, but only one of them "
            f"has {label!r:.40}. To read labels from a first column, use index_col=0. {_EDGE_LISTS}"
        )
    return list(rows)


def _size(title: str, matrix: Any) -> int:
    is_sized = isinstance(matrix, list | tuple) or _is_networkx(matrix)
    shape = (len(matrix),) if is_sized else getattr(matrix, "shape", ())
    if not shape:
        raise InputError(f"{title} must be a matrix or a networkx graph, not {matrix!r:.40}")
    if not shape[0]:
        raise InputError(f"{title} has no nodes")
    return int(shape[0])


def _is_networkx(graph: object) -> bool:
    return hasattr(graph, "is_directed") and hasattr(graph, "adj")


def _is_frame(table: object) -> bool:
    return hasattr(table, "index") and hasattr(table, "columns")


def _is_graph(item: Any) -> bool:
    if isinstance(item, list | tuple):
        return len(item) > 0 and hasattr(item[0], "__len__") and not isinstance(item[0], str)
    return _is_networkx(item) or getattr(item, "ndim", 0) == 2
