"""A start for a sparse graph on a map: draw the graph, and lay the drawing over the sites."""

import numpy as np

from qapbench._kernels.graph.bisection import Bisection
from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.search import Search
from qapbench.qap.analysis.coordinates import orthonormal, pivot_scaling, product
from qapbench.qap.data.matrices import Matrix

_TURNS = 16  # random orientations
_FITS = 3  # matches for each
_UNFOLDINGS = 80
_SMOOTHINGS = 20
_PASSES = 4  # of averaging, between two matches
_FLAT = 0.7  # Sites lie flat if their third axis spreads less than this, against their second.
_WORK_PER_VERTEX = 2000  # of one match
_WORK_PER_MATCH = 500_000  # for the Python code around each match


def embed(search: Search, model: GraphModel) -> None:
    """Offers the best layout that it finds. It ends by itself, or at the stop rule."""
    overlay = _Overlay(search, model)
    if len(overlay.vertices) < 4:
        return
    rng = np.random.default_rng(search.next_seed())
    drawing = overlay.draw_graph()
    _try_turns(overlay, drawing, rng)
    overlay.offer_best()
    if overlay.dimensions == 2:
        _try_unfolding(overlay, drawing[:, :3], rng)
    matched = overlay.best_match
    for _ in range(_SMOOTHINGS):
        if matched is not None:
            matched = overlay.match(overlay.smoothed(matched))
    overlay.offer_best()


def _try_turns(overlay: "_Overlay", drawing: Matrix, rng: np.random.Generator) -> None:
    """Turns the drawing at random. It is then matched, fitted to its match, and matched again."""
    axes = overlay.dimensions
    for _ in range(_TURNS):
        points = product(drawing[:, :axes], orthonormal(rng.uniform(-1, 1, (axes, axes))))
        for _ in range(_FITS):
            if (matched := overlay.match(points)) is None:
                return
            points = product(drawing, product(drawing.T, matched))  # by least squares


def _try_unfolding(overlay: "_Overlay", drawing: Matrix, rng: np.random.Generator) -> None:
    """A closed surface is drawn as a ball, and must be opened at some pole to lie flat.

    A flat graph whose rim has a few long arcs is drawn as a ball too. Poles are tried on the axes,
    then at random, and then ever nearer to the best.
    """
    best, least = np.eye(3), np.inf
    on_the_axes = [sign * np.roll(best, shift, axis=0) for shift in range(3) for sign in (1, -1)]
    for step in range(_UNFOLDINGS):
        reach = 10 if 2 * step < _UNFOLDINGS else 1.1 - step / _UNFOLDINGS
        turn = orthonormal(best + reach * rng.uniform(-1, 1, (3, 3)))
        turn = on_the_axes[step] if step < len(on_the_axes) else turn
        points = product(drawing, turn)
        from_centre = np.sqrt((points**2).sum(axis=1)) + 1e-30
        # Lambert's projection, which keeps areas.
        points /= np.sqrt(from_centre * (from_centre + points[:, 2]) + 1e-30)[:, None]
        if overlay.match(points[:, :2]) is None:
            return
        if overlay.last_cost < least:
            best, least = turn, overlay.last_cost


class _Overlay:
    """The vertices that have arcs, the most central sites, and the best match of the two."""

    def __init__(self, search: Search, model: GraphModel) -> None:
        self._search, self._model, graph = search, model, model.graph
        assert graph.first_arc is not None
        assert graph.partners is not None
        assert graph.points is not None
        degrees = np.diff(graph.first_arc)
        self.vertices, self._idle = np.flatnonzero(degrees), np.flatnonzero(degrees == 0)
        self._tails, self._heads = np.repeat(np.arange(search.n), degrees), graph.partners
        self._first_arc = graph.first_arc[self.vertices]
        self._partners = np.searchsorted(self.vertices, graph.partners)
        self._pull = np.abs(graph.weights).sum(axis=0, dtype=float)[:, None] + 1e-30
        spreads = graph.points.std(axis=0)
        self.dimensions = 2 if spreads[2] <= _FLAT * spreads[1] else 3
        self._points = graph.points[:, : self.dimensions]
        central = np.argsort((self._points**2).sum(axis=1), kind="stable")
        used, self._spare = np.split(central, [len(self.vertices)])
        self._bisection = Bisection(self._points[used])
        self._sites = used[self._bisection.order]
        self.last_cost = self._least_cost = np.inf
        self._best_layout = np.arange(search.n)
        self.best_match: Matrix | None = None

    def draw_graph(self) -> Matrix:
        """Orthonormal coordinates from the graph's shortest paths. Separate parts lie far apart."""

        def hops(vertex: int) -> Matrix:
            found = self._model.hops(int(self.vertices[vertex]))[self.vertices]
            return np.where(found < 0, found.max() + 1, found)

        return orthonormal(pivot_scaling(hops, 5))

    def match(self, points: Matrix) -> Matrix | None:
        """The point of the site that each vertex gets, or None if the search must end."""
        if not self._search.spend_work(_WORK_PER_MATCH + _WORK_PER_VERTEX * len(points)):
            return None
        graph, layout = self._model.graph, np.empty(self._search.n, np.intp)
        layout[self.vertices[self._bisection.arrange(points)]] = self._sites
        layout[self._idle] = self._spare
        lengths = graph.lengths[:, layout[self._tails], layout[self._heads]]
        cost = (graph.weights * lengths).sum(dtype=float) / 2
        if graph.linear is not None:
            cost += graph.linear[np.arange(len(layout)), layout].sum(dtype=float)
        matched: Matrix = self._points[layout[self.vertices]]
        self.last_cost = cost
        if cost < self._least_cost:
            self._least_cost, self._best_layout, self.best_match = cost, layout, matched
        return matched

    def offer_best(self) -> None:
        if self.best_match is not None:
            self._search.submit(self._model.permutation(self._best_layout))

    def smoothed(self, points: Matrix) -> Matrix:
        """Moves each point towards the weighted mean of its partners', several times."""
        totals = np.add.reduceat(self._pull, self._first_arc)
        for _ in range(_PASSES):
            pulled = self._pull * points.take(self._partners, axis=0)
            points = (points + 3 * np.add.reduceat(pulled, self._first_arc) / totals) / 4
        return points
