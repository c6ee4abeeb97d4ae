"""The house style: safe for colour-blind readers, and legible at the width of a column."""

import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib import cycler  # type: ignore[attr-defined]
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

# Okabe and Ito's palette, without its yellow, which is hard to see on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "+", "x", "*", "<", "p", ">", "1")
GREY = "#777777"
# A darker cell has a larger value. Orange is for what should be low, and blue for successes.
COST_COLOURS, SUCCESS_COLOURS = "Oranges", "Blues"

RC: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "figure.labelsize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "image.cmap": COST_COLOURS,
    "legend.handlelength": 3,
    "pdf.fonttype": 42,
}

_LONGEST_LABEL = 60
_TITLE_LETTERS_PER_INCH = 17


@contextmanager
def house_style(*settings: dict[str, Any]) -> Iterator[None]:
    """Overrides the user's own style. It is `fonts` that warns of a letter which none has."""
    with matplotlib.style.context(["default", RC, *settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def line_style(index: int) -> dict[str, Any]:
    """The look of a series. The first twelve have different markers, for printing in grey."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "linewidth": 1,
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": 4,
        "markeredgewidth": 0.8,
        "markerfacecolor": "white" if index % 2 else COLOURS[index % len(COLOURS)],
    }


def name_scales(ax: Axes) -> Axes:
    """Makes the label of each axis say so if it is not linear."""
    for axis, scale in (ax.xaxis, ax.get_xscale()), (ax.yaxis, ax.get_yscale()):
        note = {"log": "log scale", "function": "root scale"}.get(scale)
        if scale == "symlog":
            note = f"log scale above {getattr(axis.get_transform(), 'linthresh', 1):g}"
        if note and note not in (label := axis.get_label_text()):
            axis.get_label().set_text(f"{label}, {note}" if label else note)
    return ax


def plain(name: object) -> str:
    """Makes a name safe for matplotlib, which reads `$` as mathematics and hides `_names`."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", str(name))
    if len(text) > _LONGEST_LABEL:
        text = f"{text[: _LONGEST_LABEL // 2]}…{text[-_LONGEST_LABEL // 2 :]}"
    return re.sub("^_", " _", text.replace("$", r"\$"))


def log_ticks(axis: Axis) -> None:
    """Labels a logarithmic axis in plain numbers, at 1, 2 and 5 where its span is short."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 40 * low else (1,), numticks=6))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: re.sub(r"e\+?(-?)0", r"e\1", f"{value:g}"))
    )
    axis.set_minor_locator(LogLocator(subs=()))
    axis.set_minor_formatter(NullFormatter())


def panels(canvas: Canvas, count: int, columns: int = 3) -> list[Axes]:
    """A grid of `count` axes, in reading order."""
    columns = min(columns, count)
    return [canvas.add_subplot(-(-count // columns), columns, at + 1) for at in range(count)]


def set_panel_title(ax: Axes, name: object) -> None:
    """Wraps a long title, which would run into the next panel's."""
    inches = ax.bbox.width / ax.figure.dpi
    lines = textwrap.wrap(plain(name).replace(r"\$", "$"), int(inches * _TITLE_LETTERS_PER_INCH))
    ax.set_title("\n".join(lines).replace("$", r"\$"))


def shared_legend(canvas: Canvas) -> None:
    """Replaces the legends of the panels with one below them all."""
    entries: dict[str, Any] = {}
    for ax in canvas.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        if legend := ax.get_legend():
            legend.remove()
    if entries:
        columns = legend_columns(list(entries), canvas.get_figwidth())
        place: Any = "outside lower center"
        canvas.legend(entries.values(), entries, loc=place, ncols=columns)


def legend_columns(labels: list[str], inches: float) -> int:
    """How many entries fit side by side."""
    return max(1, int(inches / (0.6 + 0.056 * max(map(len, labels)))))
