"""A plant: its departments at their locations, and the heaviest flows between them."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure as Canvas

from qapbench.qap.data.instance import Instance, Matrix, Permutation
from qapbench.qap.data.names import sides_of
from qapbench.report.style import COLOURS, GREY, plain
from qapbench.report.writers.grid import cost_text

_STEP = 0.95  # inches between neighbouring locations, if there is room
_LARGEST, _SMALLEST = 11, 2.5  # inches along the longer side of a panel
_FONT, _LEAST_FONT, _LETTERS = 8, 3.5, 12
_MOST_LINES = 60  # A plant with more departments gets as many lines as it has of those.
_BENDS = (0, 0.3, -0.3, 0.5, -0.5)  # of a line, in steps
_STRAIGHTENINGS = 200


class FloorPlan:
    def __init__(
        self, plant: Instance, points: Matrix | None, answer: Permutation, today: Permutation | None
    ) -> None:
        self._plant, self._today = plant, today
        self._layouts = {"Answer": answer} if today is None else {"Today": today, "Answer": answer}
        self._points = _in_inches(flat_points(plant.distance, points))
        self._room = min(_STEP, _spacing(self._points))
        weights = np.triu(plant.flow + plant.flow.T.astype(float), 1)
        order = np.argsort(-np.abs(weights), axis=None, kind="stable")
        count = min(
            np.count_nonzero(weights), 2 * plant.facilities, max(plant.facilities, _MOST_LINES)
        )
        self._pairs = np.unravel_index(order[:count][::-1], weights.shape)
        self._weights = weights[self._pairs]

        width, height = np.ptp(self._points, axis=0) + np.array([1.3, 1.5]) * self._room
        self._side_by_side = width < 1.3 * height
        across, down = (len(self._layouts), 1)[:: 1 if self._side_by_side else -1]
        self.inches = max(across * width, 4.5), down * (height + 0.3) + 0.45
        self.legend = f"The lines are the {count} heaviest flows, with both directions added up."
        if (self._weights < 0).any():
            self.legend += " A dashed line joins a pair to keep apart."
        if today is not None:
            self.legend += " The shaded departments are those that move."
        if points is None:
            self.legend += " There are no coordinates, so locations are placed by their distances."
        elif points.shape[1] > 2 and np.ptp(points[:, 2]):
            self.legend += " Each floor (z) is drawn to the right of the one below it."

    def draw(self, canvas: Canvas) -> None:
        shape = (1, len(self._layouts))[:: 1 if self._side_by_side else -1]
        axes = canvas.subplots(*shape, squeeze=False).flat
        for ax, (title, layout) in zip(axes, self._layouts.items(), strict=True):
            self._draw_flows(ax, layout)
            self._draw_names(ax, layout)
            low, high = self._points.min(axis=0), self._points.max(axis=0)
            margin = np.array([0.6, 0.7]) * self._room
            limits = np.array([low - margin, high + margin])
            ax.set(xlim=limits[:, 0], ylim=limits[:, 1], aspect="equal")
            ax.set_title(f"{title}: cost {cost_text(self._plant.cost(layout))}")
            ax.set_axis_off()
        canvas.supxlabel(textwrap.fill(self.legend, int(17 * self.inches[0])), size=7, color=GREY)

    def _draw_flows(self, ax: Axes, layout: Permutation) -> None:
        if not len(self._weights):
            return
        start, end = (self._points[layout[side]] for side in self._pairs)
        lines = LineCollection(
            list(map(self._curve, start, end)),
            linewidths=0.5 + 5 * self._room * np.abs(self._weights) / np.abs(self._weights).max(),
            colors=[COLOURS[int(weight < 0)] for weight in self._weights],
            linestyles=["--" if weight < 0 else "-" for weight in self._weights],
            alpha=0.6,
        )
        ax.add_collection(lines)

    def _curve(self, start: Matrix, end: Matrix) -> Matrix:
        """Straight if it can be, and otherwise bent so as to pass clear of other locations."""
        others = self._points[(self._points != start).any(1) & (self._points != end).any(1)]
        aside = (end - start)[::-1] * [-1, 1] * self._room / np.hypot(*(end - start))
        t = np.linspace(0, 1, 30)[:, None]
        curves: list[Matrix] = [
            start + t * (end - start) + 4 * t * (1 - t) * bend * aside for bend in _BENDS
        ]

        def hidden(curve: Matrix) -> int:
            apart = np.abs(curve[:, None] - others) / self._room
            return int((apart < [0.38, 0.22]).all(axis=2).sum())

        return min(curves, key=hidden)

    def _draw_names(self, ax: Axes, layout: Permutation) -> None:
        facilities, locations = (side.labels for side in sides_of(self._plant))
        occupant = {where: who for who, where in enumerate(layout)}
        answer = self._layouts["Answer"]
        size = max(_LEAST_FONT, _FONT * self._room / _STEP)
        for where, (x, y) in enumerate(self._points):
            who = occupant.get(where)
            moves = who is not None and self._today is not None and self._today[who] != answer[who]
            facility = "" if who is None else facilities[who]
            name = textwrap.wrap(facility, _LETTERS, max_lines=2, placeholder="…")
            place = locations[where][: _LETTERS - 2] + "…" * (len(locations[where]) > _LETTERS - 2)
            box = {"boxstyle": "round,pad=0.25", "lw": 0.5, "ls": ":" if who is None else "-"}
            ax.text(
                x,
                y,
                "\n".join(map(plain, [*name, f"[{place}]"])),
                size=size,
                color=GREY if who is None else "black",
                ha="center",
                va="center",
                bbox=box | {"fc": "#FDE3C3" if moves else "white", "ec": GREY},
                in_layout=False,
            )


def flat_points(distance: Matrix, points: Matrix | None) -> Matrix:
    """The locations in a plane, by their coordinates if those are known."""
    return points_from(distance) if points is None else _floors_apart(points)


def points_from(distance: Matrix) -> Matrix:
    """Points in a plane whose distances resemble these: classical scaling, turned to fit aisles."""
    apart = (distance + distance.T.astype(float)) / 2
    apart /= np.abs(apart).max() or 1
    squares = apart**2
    squares -= squares.mean(axis=0)
    values, vectors = np.linalg.eigh((squares.mean(axis=1, keepdims=True) - squares) / 2)
    points = np.zeros(len(apart), complex)
    for axis, unit in zip(range(len(apart)), (1, 1j), strict=False):
        points += unit * vectors[:, -1 - axis] * np.sqrt(max(values[-1 - axis], 0))

    def misfit(turn: complex) -> float:
        steps = (points[:, None] - points) * turn
        walks = np.abs(steps.real) + np.abs(steps.imag)
        fit = (walks * apart).sum() / (np.linalg.norm(walks) or 1)
        return float(-fit * (1 - 1e-6 * abs(turn.imag)))  # Of equal fits, the least turn wins.

    points *= min(np.exp(1j * np.radians(np.arange(-45, 45))), key=misfit)
    flat = np.column_stack([points.real, points.imag])
    if np.abs(np.abs(points[:, None] - points) - apart).max() < 0.02:
        return flat
    for _ in range(_STRAIGHTENINGS):  # Each point moves so that its walks along aisles fit better.
        steps = flat[:, None] - flat
        error = apart - np.abs(steps).sum(axis=2)
        flat += (error[:, :, None] * np.tanh(50 * steps)).mean(axis=1) / 2
    return flat


def _floors_apart(points: Matrix) -> Matrix:
    level = np.unique(points[:, 2], return_inverse=True)[1] if points.shape[1] > 2 else 0
    step = np.ptp(points[:, 0]) + 2 * _spacing(np.unique(points[:, :2], axis=0))
    return np.column_stack([points[:, 0] + level * step, points[:, 1]])


def _spacing(points: Matrix) -> float:
    """A distance that nine locations in ten keep from their nearest neighbour."""
    apart = np.abs(points[:, None] - points).max(axis=2)
    nearest = np.where(apart > 1e-6 * apart.max(), apart, np.inf).min(axis=1)
    return float(np.quantile(nearest, 0.1)) if np.isfinite(nearest).all() else 1.0


def _in_inches(points: Matrix) -> Matrix:
    extent = float(np.ptp(points, axis=0).max()) or 1.0
    inches = min(max(extent * _STEP / _spacing(points), _SMALLEST), _LARGEST)
    scaled: Matrix = points * (inches / extent)
    for at in range(1, len(scaled)):  # Locations at one point are drawn one above another.
        while (np.abs(scaled[:at] - scaled[at]).max(axis=1) < 0.02).any():
            scaled[at, 1] += _STEP / 2
    return scaled
