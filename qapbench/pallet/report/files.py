"""The folder layouts: the coordinates of every load, and the drawings of as many as are wanted."""

import json
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal

from qapbench.core.parameters import Parsed, Range, number
from qapbench.pallet.instance import ENTRY_OPTIONS
from qapbench.pallet.layout import Layout
from qapbench.pallet.report.best import Best
from qapbench.pallet.report.drawing import drawings
from qapbench.report.document import File, Text
from qapbench.report.folder import distinct_stems
from qapbench.report.writers.spreadsheet import csv_text

LONG_LIST, FIRST_FEW = 50, 10
"""Of more than `LONG_LIST` pallets, only the first few are printed, and drawn by default."""

_COUNT = number(int, Range(0, math.inf))
DRAWINGS = Parsed(
    lambda value: value if value == "all" else _COUNT.parse(value), f"all or {_COUNT.valid}"
)


def layout_files(
    layouts: Sequence[Best], chosen: Sequence[Best], most: int | Literal["all"] | None
) -> Iterator[File | Text]:
    """Coordinates as CSV and JSON, and for the first of the `chosen`, drawings as SVG and PNG."""
    drawn = {best.name for best in _to_draw(chosen, most)}
    stems = distinct_stems({best.name: best.name.replace(":", "_") for best in layouts})
    for best in layouts:
        stem, (table, document) = f"layouts/{stems[best.name]}", _coordinates(best)
        yield File(f"{stem}.csv", table)
        yield File(f"{stem}.json", document, outdates=(f"{stem}.svg", f"{stem}.png"))
        if best.name in drawn:
            yield from (File(f"{stem}.{kind}", image) for kind, image in drawings(best).items())
    if len(drawn) == len(layouts):
        yield Text(
            "The folder layouts holds each drawing (SVG, PNG) and its coordinates (CSV, JSON)."
        )
    else:
        yield Text(
            "The folder layouts holds the coordinates of every load (CSV, JSON). This report drew "
            f"{len(drawn):,} of {len(layouts):,} (SVG, PNG). To draw more without solving again, "
            "give task=report with this folder as output, and report_options.drawings=all or a "
            "number. To choose which, add 'report_options.instances=[NAME,...]'."
        )


def _to_draw(chosen: Sequence[Best], most: int | Literal["all"] | None) -> Sequence[Best]:
    """To draw a load takes a hundred times as long as to find it."""
    if most is None:
        return chosen[:FIRST_FEW] if len(chosen) > LONG_LIST else chosen
    return chosen if most == "all" else chosen[:most]


def _coordinates(best: Best) -> tuple[str, str]:
    instance = best.instance
    fields = ("x", "y", "z", "dx", "dy", "dz") if instance.has_heights else ("x", "y", "dx", "dy")
    boxes = Layout(best.count, best.upper_bound, instance, best.tiers).boxes
    document = {
        **best.summary,
        "least_support": best.least_support,
        "pallet": instance.pallet,
        "box": instance.box,
        **{option: getattr(instance, option) for option in ENTRY_OPTIONS},
        "boxes": [dict(zip(fields, box, strict=True)) for box in boxes],
    }
    table = csv_text({field: [box[at] for box in boxes] for at, field in enumerate(fields)})
    return table, json.dumps(document, default=_number) + "\n"


def _number(exact: Fraction) -> int | float:
    return int(exact) if exact.denominator == 1 else float(exact)
