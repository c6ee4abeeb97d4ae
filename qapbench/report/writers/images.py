"""Figures as PNG and PDF."""

import io

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from PIL import Image

from qapbench.report.document import Figure
from qapbench.report.style import house_style, name_scales

_DOTS_PER_INCH = 200


def render(figure: Figure) -> tuple[bytes, bytes]:
    """The PNG and the PDF. Equal figures give equal bytes."""
    png, pdf = io.BytesIO(), io.BytesIO()
    with house_style():
        canvas = Canvas(figure.inches, dpi=_DOTS_PER_INCH, layout="constrained")
        raster = FigureCanvasAgg(canvas)
        figure.draw(canvas)
        for ax in canvas.axes:
            name_scales(ax)
        pixels, size = raster.print_to_buffer()  # type: ignore[no-untyped-call]
        canvas.set_layout_engine("none")  # The layout is the slow part, and is now settled.
        canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    _with_palette(Image.frombytes("RGBA", size, pixels)).save(png, "png")
    return png.getvalue(), pdf.getvalue()


def _with_palette(image: Image.Image) -> Image.Image:
    """In 256 colours, which takes a third of the bytes. The paper stays pure white."""
    reduced = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    reduced.putpalette([255 if level > 250 else level for level in reduced.getpalette() or []])
    return reduced
