"""Layers seen from above."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle

from qapbench.pallet.layout import Tier
from qapbench.pallet.report.best import Best
from qapbench.pallet.sizes import size_text
from qapbench.report.document import Figure
from qapbench.report.style import house_style, panels, plain

_ALONG, _ACROSS, _DECK, _INK = "#8FC6E8", "#F2C46D", "#E4E4E4", "#333333"
_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_MOST_PANELS = 20
_LONGEST_NAME = 24
_STEADY_SVG = {"svg.fonttype": "none", "svg.hashsalt": "qapbench"}


def _shown_tiers(best: Best) -> list[Tier]:
    """An empty pallet is drawn too."""
    return best.tiers or [Tier(0, 0, [])]


def _draw_layer(ax: Axes, best: Best, tier: Tier) -> None:
    """Boxes are coloured by the way they lie. With overhang, the pallet's edge is dashed."""
    instance = best.instance
    length, width = map(float, instance.pallet[:2])
    boxes = np.array(tier.boxes, dtype=float).reshape(-1, 4) / instance.scale
    outlines = boxes[:, None, :2] + _CORNERS * boxes[:, None, 2:]
    colours = [_ALONG if box.dx >= box.dy else _ACROSS for box in tier.boxes]
    line = min(0.6, 8 / np.sqrt(len(boxes) + 1))
    ax.add_artist(Rectangle((0, 0), length, width, color=_DECK, linewidth=0, zorder=0))
    ax.add_artist(PolyCollection(list(outlines), facecolors=colours, edgecolors=_INK, lw=line))
    dashes = "--" if instance.overhang else "-"
    ax.add_artist(Rectangle((0, 0), length, width, fill=False, lw=0.9, ls=dashes, zorder=2))
    margin = float(instance.overhang) + 0.01 * max(length, width)
    ax.set(xlim=(-margin, length + margin), ylim=(-margin, width + margin), aspect="equal")
    ax.set_axis_off()
    ax.set(xticks=[], yticks=[])  # Even hidden ticks are laid out, which is slow.


def _layer_title(best: Best, tier: Tier) -> str:
    boxes = f"{len(tier.boxes)} box{'es' * (len(tier.boxes) != 1)}"
    if not best.instance.has_heights or not tier.layers:
        return boxes
    height = tier.height / best.instance.scale
    return f"{tier.layers} layer{'s' * (tier.layers != 1)} of {boxes}, {height:g} high"


def _heading(best: Best) -> str:
    sizes = f"{size_text(best.instance.box)} on {size_text(best.instance.pallet)}"
    name = "" if best.name == best.instance.spec else f"{plain(best.name)}: "
    worth = "optimal" if best.optimal else f"at most {best.upper_bound} fit"
    return f"{name}{plain(sizes.replace('x', ' × '))}\n{best.count} in all, {worth}"


def gallery(layouts: Sequence[Best], caption: str = "The best layouts") -> Figure:
    """Each kind of layer of the first few pallets."""
    layers = [(best, tier) for best in layouts for tier in _shown_tiers(best)]
    if len(layers) > _MOST_PANELS:
        caption += f" (the first {_MOST_PANELS} of {len(layers)} layers)"
        layers = layers[:_MOST_PANELS]
    columns = min(len(layers), 4)

    def draw(canvas: Canvas) -> None:
        for ax, (best, tier) in zip(panels(canvas, len(layers), columns), layers, strict=True):
            _draw_layer(ax, best, tier)
            name = best.name[:_LONGEST_NAME] + "…" * (len(best.name) > _LONGEST_NAME)
            ax.set_title(f"{plain(name)}\n{_layer_title(best, tier)}", size=7, pad=2)

    width = 3.5 if columns == 1 else 7
    height = (0.3 + 0.8 * width / columns) * -(-len(layers) // columns)
    return Figure("layouts", caption, draw, (width, height))


def drawings(best: Best) -> dict[str, str | bytes]:
    """One pallet's layers side by side, as the contents of an SVG file and a PNG file."""
    tiers = _shown_tiers(best)
    svg, png = io.BytesIO(), io.BytesIO()
    with house_style(_STEADY_SVG):
        canvas = Canvas((5 * len(tiers), 4.6))
        canvas.suptitle(_heading(best), size=10)
        canvas.subplots_adjust(0.02, 0.02, 0.98, 0.84, wspace=0.04)
        for ax, tier in zip(canvas.subplots(1, len(tiers), squeeze=False)[0], tiers, strict=True):
            _draw_layer(ax, best, tier)
            if best.instance.has_heights:
                ax.set_title(_layer_title(best, tier))
        canvas.savefig(svg, format="svg", metadata={"Date": None})
        canvas.savefig(png, format="png", dpi=150)
    return {"svg": svg.getvalue(), "png": png.getvalue()}
