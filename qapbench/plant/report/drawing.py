"""Plans side by side: each location with its departments, and how full it is."""

import math
import textwrap
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle
from scipy.optimize import linear_sum_assignment

from qapbench.plant.instance import Locations, Plant
from qapbench.qap.data.matrices import Matrix
from qapbench.qap.report.floor_plan import flat_points
from qapbench.report.style import COLOURS, GREY, plain
from qapbench.report.writers.grid import cost_text

MOST_DRAWN = 200
_WIDTH, _LINE, _GAP = 1.15, 0.135, 0.12  # inches: of a location, of a name, and between locations
_FONT, _LETTERS, _MOST_NAMES = 7, 17, 14
_PAGE = 11  # inches, in which panels stand side by side


class Drawing:
    def __init__(self, plant: Plant, plans: Mapping[str, Locations]) -> None:
        self._plant, self._plans = plant, plans
        self._cells = _on_a_grid(
            flat_points(plant.distance, plant.reading.points if plant.reading else None)
        )
        most = max(np.bincount(plan).max() for plan in plans.values())
        self._has_sizes = bool((plant.sizes != 1).any() or (plant.capacities != 1).any())
        self._height = _LINE * (min(most, _MOST_NAMES) + 2.3 + self._has_sizes)
        self._step = np.array([_WIDTH, self._height]) + _GAP
        self._size = width, height = (self._cells.max(axis=0) + 1) * self._step
        most_across = max(1, int(_PAGE // width))
        self._down = math.ceil(len(plans) / most_across)
        self._across = math.ceil(len(plans) / self._down)
        self.inches = max(self._across * (width + 0.2), 4.5), self._down * (height + 0.35) + 0.4
        self.legend = "Each bar shows how full its location is. The picture is not to scale."
        if len(plans) > 1:
            self.legend += f" Departments in bold are not where they are in {next(iter(plans))}."
            self.legend = self.legend.replace("in today", "today")

    def draw(self, canvas: Canvas) -> None:
        axes = canvas.subplots(self._down, self._across, squeeze=False).flatten()
        for ax in axes:
            ax.set_axis_off()
        for ax, (title, plan) in zip(axes, self._plans.items(), strict=False):
            ax.set(xlim=(-_GAP, self._size[0]), ylim=(-_GAP, self._size[1]), aspect="equal")
            ax.set_title(f"{title.capitalize()}: cost {cost_text(self._plant.cost(plan))}")
            for at, load in enumerate(self._plant.loads(plan)):
                self._draw_location(ax, plan, at, load)
        canvas.supxlabel(textwrap.fill(self.legend, int(17 * self.inches[0])), size=7, color=GREY)

    def _draw_location(self, ax: Axes, plan: Locations, at: int, load: float) -> None:
        plant, (x, y) = self._plant, self._cells[at] * self._step
        top, capacity = y + self._height, plant.capacities[at]
        bar, first_line = (x, top - (1.65 + self._has_sizes) * _LINE), 2.4 + self._has_sizes
        share = min(load / capacity, 1) if capacity else float(load > 0)
        ax.add_patch(Rectangle((x, y), _WIDTH, self._height, fc="white", ec=GREY, lw=0.6))
        ax.add_patch(Rectangle(bar, _WIDTH, 0.45 * _LINE, fc="#E4E4E4"))
        colour = COLOURS[int(load > capacity and not math.isclose(load, capacity))]
        ax.add_patch(Rectangle(bar, share * _WIDTH, 0.45 * _LINE, fc=colour))

        def write(
            line: float, left: str, right: str, colour: str = "black", weight: str = "normal"
        ) -> None:
            right *= self._has_sizes
            room = max(_LETTERS - len(right), 7)
            left = left if len(left) <= room else f"{left[: room - 4]}…{left[-3:]}"
            for text, side, shift in ((plain(left), "left", 0.04), (right, "right", _WIDTH - 0.04)):
                style = {"size": _FONT, "color": colour, "weight": weight, "in_layout": False}
                ax.text(x + shift, top - line * _LINE, text, style, ha=side, va="center")

        write(0.65, plant.locations.labels[at], "", GREY)
        write(1.65, "", f"{_amount(load)} of {_amount(capacity)}", GREY)
        first = next(iter(self._plans.values()))
        here = sorted(
            (who for who, where in enumerate(plan) if where == at), key=lambda who: first[who] == at
        )
        shown = here if len(here) <= _MOST_NAMES else here[: _MOST_NAMES - 1]
        for line, who in enumerate(shown):
            style = ("black", "normal") if first[who] == at else (COLOURS[1], "bold")
            write(
                first_line + line, plant.departments.labels[who], _amount(plant.sizes[who]), *style
            )
        if len(shown) < len(here):
            write(first_line + len(shown), f"and {len(here) - len(shown)} more", "", GREY)


def _amount(value: float) -> str:
    return f"{value:.0f}" if 1e3 <= value < 1e8 else f"{value:.4g}"


def _on_a_grid(points: Matrix) -> Matrix:
    """A column and a row for each point, so that no two boxes overlap."""
    count, scaled = len(points), (points - points.min(axis=0)) / (np.ptp(points) or 1)
    ranks = np.column_stack([np.unique(axis.round(3), return_inverse=True)[1] for axis in scaled.T])
    if len(np.unique(ranks, axis=0)) == count and (ranks.max(axis=0) + 1).prod() <= 2.5 * count:
        return ranks
    width, height = np.maximum(scaled.max(axis=0), 1 / count)
    across = int(np.clip(round(math.sqrt(1.3 * count * width / height)), 1, count))
    shape = np.array([across, math.ceil(1.3 * count / across)])
    cells = np.argwhere(np.ones(shape))
    apart = (scaled / [width, height] * (shape - 1))[:, None] - cells
    chosen = cells[linear_sum_assignment((apart**2).sum(axis=2))[1]]
    return np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in chosen.T])
