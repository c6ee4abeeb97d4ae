"""Graduated assignment (Gold and Rangarajan 1996), which is also called softassign.

A soft assignment is a doubly stochastic matrix: each node is matched a little to every node of the
other set. A step works out what each pair would gain, given those shares, and shifts the shares
towards the pairs that gain most. As the temperature falls, the shares harden into a permutation.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.graph.soft_assignment import SparseMatrix, soften
from qapbench._kernels.search import Search
from qapbench._kernels.swap.linear_assignment import LinearAssignment
from qapbench.qap.data.instance import Matrix, Permutation, permutation_with
from qapbench.qap.data.matrices import transposed
from qapbench.qap.methods.budget import Budget, has_budget, spend
from qapbench.qap.methods.score import Pair, Score, sampled_rows

_SINKHORN_ROUNDS = 4  # in each step. The balancing goes on from where the last step left it.
_COOLING_SHARE = 0.8  # of the budget, at most. The rest is for rounding.
# The work of a step, in cells of the swap table: for each pair, for each product, and for Python.
_CELLS_PER_PAIR, _CELLS_PER_PRODUCT, _CELLS_PER_STEP = 10, 0.2, 100_000
_COOLING_FACTORS = (8, 30, 3)  # in turn. Clusters need a wide range, and noise a narrow one.
_NOISE = 0.1  # of the first temperature. It grows with each cooling, so that the answers differ.
_POWER_STEPS, _LEAST_GROWTH = 12, 1e-9
_SETTLED = 0.6  # A pair with this share needs no linear assignment.


class SoftAssignment:
    """It counts its work as the swaps that would take as long on an instance of size `whole_n`.

    With `scales`, the gain of each pair is multiplied by a factor for each of its two nodes.
    """

    def __init__(
        self, score: Score, monitor: StopMonitor, whole_n: int, scales: Pair | None = None
    ) -> None:
        n, self._monitor, self._whole_n = score.n, monitor, whole_n
        ours, theirs = scales or (None, None)
        self._terms = [
            (SparseMatrix(left, ours), SparseMatrix(right, theirs), crossed)
            for left, right, crossed in score.terms
        ]
        self._linear = score.linear.copy()
        if scales:
            self._linear *= scales[0][:, None]
            self._linear *= scales[1]
        self._point = np.full((n, n), 1 / n, np.float32)
        self._gains, self._between = np.empty((2, n, n), np.float32)
        self._prices = np.zeros(n, np.float32)
        products = n * sum(left.size + right.size for left, right, _ in self._terms)
        cells = _CELLS_PER_PAIR * n * n + _CELLS_PER_PRODUCT * products + _CELLS_PER_STEP
        self._cells_per_step = cells

    def disturb(self, size: float, rng: np.random.Generator) -> None:
        """Adds noise to the gains, without which nodes that look alike would never part."""
        rng.random(dtype=np.float32, out=self._gains)
        self._gains *= size
        self._linear += self._gains

    def level(self) -> None:
        """Sets the prices so that no column is more attractive than another at first."""
        self._prices = -np.median(sampled_rows(self._gains_at(self._point)), axis=0)

    def schedule(self, steps: int) -> Iterator[float]:
        """The progress at each step, from 0 to 1. It hurries if the budget is too short."""
        budget, progress, step = Budget.of(self._monitor, self._whole_n), 0.0, 0
        while progress < 1 and spend(self._monitor, self._cells_per_step, self._whole_n):
            spent = budget.spent() * (1 + 1 / step) if step else 0  # by the end of this step
            progress = min(1, max(step / max(1, steps - 1), spent / _COOLING_SHARE))
            step += 1
            yield progress

    def step(self, beta: float, bias: Matrix, share: float) -> None:
        """Each pair's share tends to exp(beta * its gain + share * its bias), once balanced."""
        gains = self._gains_at(self._point)
        beta, share = beta * math.log2(math.e), share * math.log2(math.e)
        soften(self._point, gains, self._prices, beta, bias, share, _SINKHORN_ROUNDS, self._monitor)

    def rounded(self) -> Permutation:
        """The nearest permutation, or a greedy one if the time runs out."""
        nodes, favourites = np.arange(len(self._point)), self._point.argmax(axis=1)
        shares = self._point[nodes, favourites]
        order = np.argsort(-shares, kind="stable")
        columns, first = np.unique(favourites[order], return_index=True)
        match = permutation_with(len(nodes), winners := order[first], columns)
        rows = np.delete(nodes, winners[shares[winners] > _SETTLED])
        best = best_assignment(self._point[np.ix_(rows, match[rows])], self._monitor)
        if best is not None:
            match[rows] = match[rows][best]
        return match

    def gains_under(self, match: Permutation) -> Matrix:
        """What each pair would gain if all other nodes stayed as matched. It ends the cooling."""
        self._point.fill(0)
        self._point[np.arange(len(match)), match] = 1
        return self._gains_at(self._point)

    def _gains_at(self, point: Matrix) -> Matrix:
        np.copyto(self._gains, self._linear)
        for left, right, crossed in self._terms:
            self._between.fill(0)
            left.add_product(transposed(point) if crossed else point, self._between, self._monitor)
            right.add_product(self._between, self._gains, self._monitor)
        return self._gains


def cooled_answers(
    search: Search, steps: int, factors: Sequence[float] = _COOLING_FACTORS
) -> Iterator[Permutation]:
    """For any instance, the permutation from one cooling after another, until the stop rule.

    Each begins at the temperature at which even shares turn unstable.
    """
    score, rng = Score.of_model(search.model), np.random.default_rng(search.next_seed())
    (a_low, a_high), (b_low, b_high) = (_extreme_eigenvalues(m, rng) for m in score.terms[0][:2])
    growth = len(score.terms) * max(a_low * b_low, a_high * b_high, _LEAST_GROWTH)
    critical = float(f"{search.n / growth:.2g}")  # Two digits are the same on any machine.
    for count, factor in enumerate(cycle(factors), 1):
        if not has_budget(search):
            return
        soft = SoftAssignment(score, search, search.n)
        soft.disturb(count * _NOISE / critical, rng)
        soft.level()
        for progress in soft.schedule(steps):
            soft.step(critical * factor**progress, score.linear, 0)
        yield soft.rounded()


def _extreme_eigenvalues(matrix: Matrix, rng: np.random.Generator) -> tuple[float, float]:
    """Roughly the least and the greatest of its centred, symmetric part, by power iteration."""

    def dominant(shift: float) -> float:
        x, value = rng.standard_normal(len(matrix), np.float32), 0.0
        for _ in range(_POWER_STEPS):
            x -= x.mean()
            x /= np.sqrt(np.square(x).sum()) or 1
            # `einsum` uses no BLAS, which may take more cores.
            y = (np.einsum("ij,j->i", matrix, x) + np.einsum("ij,i->j", matrix, x)) / 2 - shift * x
            x, value = y, float((x * y).sum())
        return math.copysign(np.sqrt(np.square(x - x.mean()).sum()), value) + shift

    first = dominant(0)
    second = dominant(first)
    return min(first, second), max(first, second)


def best_assignment(gains: Matrix, monitor: StopMonitor) -> Permutation | None:
    """The column for each row that gives the greatest sum, or None on a halt."""
    if not len(gains) or not monitor.running():
        return None
    assignment = LinearAssignment(len(gains))
    costs = np.negative(np.nan_to_num(gains, copy=False), dtype=float)
    solved = assignment.solve(costs, monitor)
    return np.argsort(assignment.row_of) if solved else None
