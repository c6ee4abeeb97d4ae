"""A layout to take away: drawings as SVG and PNG, coordinates as CSV and JSON."""

import io
import json
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

import matplotlib.style
from matplotlib.figure import Figure as Canvas

from qapbench.pallet.instance import OPTIONS
from qapbench.pallet.layout import Layout
from qapbench.pallet.report.best import Best
from qapbench.pallet.report.drawing import draw_layer, heading, layer_title, shown_tiers
from qapbench.report.document import File
from qapbench.report.folder import file_stem
from qapbench.report.style import RC
from qapbench.report.writers.spreadsheet import csv_text

_STEADY_SVG = {"svg.fonttype": "none", "svg.hashsalt": "qapbench"}


def layout_files(layouts: Sequence[Best]) -> Iterator[File]:
    names = [best.name.replace(":", "_") for best in layouts]
    alike = Counter(name.casefold() for name in names)
    for best, name in zip(layouts, names, strict=True):
        # The space earns a stem the hash that keeps it apart.
        stem = file_stem(name if alike[name.casefold()] == 1 else f"{best.name} ")
        for suffix, content in (_drawings(best) | _coordinates(best)).items():
            yield File(f"layouts/{stem}.{suffix}", content)


def _drawings(best: Best) -> dict[str, str | bytes]:
    tiers = shown_tiers(best)
    svg, png = io.BytesIO(), io.BytesIO()
    with matplotlib.style.context(["default", RC, _STEADY_SVG]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        canvas = Canvas((5 * len(tiers), 4.6))
        canvas.suptitle(heading(best), size=10)
        canvas.subplots_adjust(0.02, 0.02, 0.98, 0.84, wspace=0.04)
        for ax, tier in zip(canvas.subplots(1, len(tiers), squeeze=False)[0], tiers, strict=True):
            draw_layer(ax, best, tier)
            if best.instance.has_heights:
                ax.set_title(layer_title(best, tier))
        canvas.savefig(svg, format="svg", metadata={"Date": None})
        canvas.savefig(png, format="png", dpi=150)
    return {"svg": svg.getvalue(), "png": png.getvalue()}


def _coordinates(best: Best) -> dict[str, str | bytes]:
    instance = best.instance
    fields = ("x", "y", "z", "dx", "dy", "dz") if instance.has_heights else ("x", "y", "dx", "dy")
    boxes = Layout(best.count, best.upper_bound, instance, best.tiers).boxes
    document = {
        **best.summary(),
        "pallet": instance.pallet,
        "box": instance.box,
        **{option: getattr(instance, option) for option in OPTIONS},
        "boxes": [dict(zip(fields, box, strict=True)) for box in boxes],
    }
    return {
        "csv": csv_text({field: [box[at] for box in boxes] for at, field in enumerate(fields)}),
        "json": json.dumps(document, default=_number) + "\n",
    }


def _number(exact: Fraction) -> int | float:
    return int(exact) if exact.denominator == 1 else float(exact)
