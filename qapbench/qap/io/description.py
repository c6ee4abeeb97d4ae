"""An instance as `task=read` prints it."""

from collections.abc import Iterator

from qapbench.qap.data.instance import Instance, reading_of
from qapbench.qap.data.names import sides_of

_MOST_SHOWN = 30


def described(instance: Instance) -> Iterator[str]:
    """The account of its file, and then each matrix under its labels."""
    import pandas as pd

    reading = reading_of(instance)
    yield from reading.in_full() if reading else [f"{instance.name}: n = {instance.n:,}"]
    facilities, locations = (side.labels for side in sides_of(instance))
    for title, matrix, rows, columns in (
        ("Flows, from the row to the column", instance.flow, facilities, facilities),
        ("Distances, from the row to the column", instance.distance, locations, locations),
        ("Placement costs", instance.linear, facilities, locations),
    ):
        if matrix is not None:
            frame = pd.DataFrame(matrix[: len(rows), : len(columns)], [*rows], [*columns])
            text = frame.to_string(
                max_rows=_MOST_SHOWN, max_cols=_MOST_SHOWN, float_format="{:.10g}".format
            )
            yield f"\n{title}:\n{text}"
