"""Figures as PNG and PDF."""

import io
from textwrap import wrap

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from PIL import Image

from qapbench.report.document import Figure
from qapbench.report.fonts import add_fallback_fonts
from qapbench.report.style import house_style, name_scales
from qapbench.report.writers.grid import one_line

_DOTS_PER_INCH = 200
_LETTERS_PER_INCH, _INCHES_PER_LINE = 19, 0.11  # of a warning


def render(figure: Figure) -> tuple[bytes, bytes]:
    """The PNG and the PDF. Equal figures give equal bytes."""
    png, pdf = io.BytesIO(), io.BytesIO()
    with house_style():
        width, height = figure.inches
        warning = wrap(one_line(figure.warning), int(_LETTERS_PER_INCH * width))
        inches = width, height + _INCHES_PER_LINE * len(warning)
        canvas = Canvas(inches, dpi=_DOTS_PER_INCH, layout="constrained")
        raster = FigureCanvasAgg(canvas)
        figure.draw(canvas)
        if warning:
            canvas.suptitle("\n".join(warning), parse_math=False, size=6, color="firebrick")
        for ax in canvas.axes:
            name_scales(ax)
        add_fallback_fonts(canvas)
        pixels, size = raster.print_to_buffer()  # type: ignore[no-untyped-call]
        canvas.set_layout_engine(None)  # The layout is the slow part, and is now settled.
        canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    _with_palette(Image.frombytes("RGBA", size, pixels)).save(png, "png")
    return png.getvalue(), pdf.getvalue()


def _with_palette(image: Image.Image) -> Image.Image:
    """In 256 colours, which takes a third of the bytes. The paper stays pure white."""
    reduced = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    reduced.putpalette([255 if level > 250 else level for level in reduced.getpalette() or []])
    return reduced
