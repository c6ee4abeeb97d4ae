"""Matrices as `task=read` prints them."""

from collections.abc import Iterator

from qapbench.qap.data.matrices import Matrix
from qapbench.qap.data.names import Side

_MOST_SHOWN = 30


def described(
    flow: Matrix, distance: Matrix, linear: Matrix | None, facilities: Side, locations: Side
) -> Iterator[str]:
    import pandas as pd

    for title, matrix, rows, columns in (
        ("Flows, from the row to the column", flow, facilities, facilities),
        ("Distances, from the row to the column", distance, locations, locations),
        ("Placement costs", linear, facilities, locations),
    ):
        if matrix is not None:
            values = matrix[: rows.count, : columns.count]
            text = pd.DataFrame(values, [*rows.labels], [*columns.labels]).to_string(
                max_rows=_MOST_SHOWN, max_cols=_MOST_SHOWN, float_format="{:.10g}".format
            )
            yield f"\n{title}:\n{text}"
