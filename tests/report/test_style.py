from itertools import pairwise

from matplotlib import rc_context
from matplotlib.figure import Figure

from qapbench.report.style import RC, panels, set_panel_title


def test_long_titles_keep_their_text_and_stay_apart():
    name = "delaunay:n=1024:seed=1: within 100%"
    with rc_context(RC):
        canvas = Figure((7, 2), layout="constrained")
        for ax in panels(canvas, 3):
            set_panel_title(ax, name)
        canvas.draw_without_rendering()
    boxes = [ax.title.get_window_extent() for ax in canvas.axes]
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))
    assert boxes[-1].x1 <= canvas.bbox.x1
    assert canvas.axes[0].get_title().split() == name.split()
