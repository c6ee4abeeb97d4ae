"""Layers seen from above."""

import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle

from qapbench.pallet.floor import Box
from qapbench.pallet.report.best import Best
from qapbench.pallet.sizes import size_text
from qapbench.report.document import Figure
from qapbench.report.style import house_style, panels, plain

_ALONG, _ACROSS, _DECK, _INK = "#8FC6E8", "#F2C46D", "#E4E4E4", "#333333"
_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_MOST_PANELS = 20
_LONGEST_NAME = 24
_STEADY_SVG = {"svg.fonttype": "none", "svg.hashsalt": "qapbench"}


class _Pattern(NamedTuple):
    height: int
    boxes: Sequence[Box]
    layers: list[int]
    """The numbers of the layers that have it, from 1 at the bottom."""


def _patterns(best: Best) -> list[_Pattern]:
    """Each once, however often the load returns to it. An empty pallet is drawn too."""
    numbers: dict[tuple[int, tuple[Box, ...]], list[int]] = {}
    first = 1
    for layers, height, boxes in best.tiers:
        numbers.setdefault((height, tuple(boxes)), []).extend(range(first, first + layers))
        first += layers
    return [_Pattern(*key, layers) for key, layers in numbers.items()] or [_Pattern(0, [], [])]


def _numbered(layers: list[int]) -> str:
    """As in `layer 4`, `layers 1–3` or `layers 1, 3, …, 9`."""
    first, last = layers[0], layers[-1]
    if first == last:
        return f"layer {first}"
    if last - first + 1 == len(layers):
        return f"layers {first}–{last}"
    is_long = len(layers) > 4
    return "layers " + ", ".join(map(str, [*layers[:2], "…", last] if is_long else layers))


def _draw_layer(ax: Axes, best: Best, pattern: _Pattern) -> None:
    """Boxes are coloured by the way they lie. With overhang, the pallet's edge is dashed."""
    instance = best.instance
    length, width = map(float, instance.pallet[:2])
    boxes = np.array(pattern.boxes, dtype=float).reshape(-1, 4) / instance.scale
    outlines = boxes[:, None, :2] + _CORNERS * boxes[:, None, 2:]
    colours = [_ALONG if box.dx >= box.dy else _ACROSS for box in pattern.boxes]
    line = min(0.6, 8 / np.sqrt(len(boxes) + 1))
    ax.add_artist(Rectangle((0, 0), length, width, color=_DECK, linewidth=0, zorder=0))
    ax.add_artist(PolyCollection(list(outlines), facecolors=colours, edgecolors=_INK, lw=line))
    dashes = "--" if instance.overhang else "-"
    ax.add_artist(Rectangle((0, 0), length, width, fill=False, lw=0.9, ls=dashes, zorder=2))
    margin = float(instance.overhang) + 0.01 * max(length, width)
    ax.set(xlim=(-margin, length + margin), ylim=(-margin, width + margin), aspect="equal")
    ax.set_axis_off()
    ax.set(xticks=[], yticks=[])  # Even hidden ticks are laid out, which is slow.


def _layer_title(best: Best, pattern: _Pattern) -> str:
    boxes = f"{len(pattern.boxes)} box{'es' * (len(pattern.boxes) != 1)}"
    if not best.instance.has_heights or not pattern.layers:
        return boxes
    height = pattern.height / best.instance.scale
    return f"{_numbered(pattern.layers)}: {boxes}, {height:g} high"


def _heading(best: Best) -> str:
    sizes = f"{size_text(best.instance.box)} on {size_text(best.instance.pallet)}"
    name = "" if best.name == best.instance.spec else f"{plain(best.name)}: "
    worth = "optimal" if best.optimal else f"at most {best.upper_bound} fit"
    if best.least_support < 1:
        worth += f", least support {best.least_support:.1%}"
    return f"{name}{plain(sizes.replace('x', ' × '))}\n{best.count} in all, {worth}"


def gallery(layouts: Sequence[Best], caption: str = "The best layouts") -> Figure:
    """Each kind of layer of the first few pallets."""
    layers = [(best, pattern) for best in layouts for pattern in _patterns(best)]
    if len(layers) > _MOST_PANELS:
        caption += f" (the first {_MOST_PANELS} of {len(layers)} layers)"
        layers = layers[:_MOST_PANELS]
    columns = min(len(layers), 4)

    def draw(canvas: Canvas) -> None:
        for ax, (best, pattern) in zip(panels(canvas, len(layers), columns), layers, strict=True):
            _draw_layer(ax, best, pattern)
            name = best.name[:_LONGEST_NAME] + "…" * (len(best.name) > _LONGEST_NAME)
            ax.set_title(f"{plain(name)}\n{_layer_title(best, pattern)}", size=7, pad=2)

    width = 3.5 if columns == 1 else 7
    height = (0.3 + 0.8 * width / columns) * -(-len(layers) // columns)
    return Figure("layouts", caption, draw, (width, height))


def drawings(best: Best) -> dict[str, str | bytes]:
    """One pallet's layers side by side, as the contents of an SVG file and a PNG file."""
    patterns = _patterns(best)
    svg, png = io.BytesIO(), io.BytesIO()
    with house_style(_STEADY_SVG):
        canvas = Canvas((5 * len(patterns), 4.6))
        canvas.suptitle(_heading(best), size=10)
        canvas.subplots_adjust(0.02, 0.02, 0.98, 0.84, wspace=0.04)
        for ax, pattern in zip(
            canvas.subplots(1, len(patterns), squeeze=False)[0], patterns, strict=True
        ):
            _draw_layer(ax, best, pattern)
            if best.instance.has_heights:
                ax.set_title(_layer_title(best, pattern))
        canvas.savefig(svg, format="svg", metadata={"Date": None})
        canvas.savefig(png, format="png", dpi=150)
    return {"svg": svg.getvalue(), "png": png.getvalue()}
