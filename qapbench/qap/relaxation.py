"""The doubly nonnegative relaxation, by the splitting of Graham and others (2022).

A permutation is a vector y of a 1 and n² placements, and costs y'Ly. The relaxation replaces yy' by
a matrix Y that is positive semidefinite, lies between 0 and 1, and is 0 where two placements
conflict. The steps only propose a way to split L. `bound` then proves what that split is worth, so
it is true however few steps were made, and however inexact they were.
"""

import math
import time
from collections.abc import Callable
from fractions import Fraction
from itertools import count

import numpy as np
from scipy.linalg import eigh, helmert
from scipy.optimize import linear_sum_assignment
from threadpoolctl import ThreadpoolController

from qapbench.qap.data.instance import Instance, is_integral, placement_costs
from qapbench.qap.data.matrices import LARGEST_RELAXED, Matrix, is_symmetric
from qapbench.qap.data.number_type import as_whole, cost_bound, is_whole, largest_size

_BLAS = ThreadpoolController()
_DAMPING = 0.9
FEWEST_STEPS, _STEPS_TO_SETTLE = 15, 100
_NEARLY, _STEPS_WHEN_NEARLY = 0.003, 2000  # So small a gap often closes after a plateau.
_SECONDS_BY_N6 = 1e-10  # a first guess at a step's time
_ROUNDING = 1e-12  # of the matrices' norms; an eigenvalue's error is at least ten times less
_DECIMAL_ERROR = 2e-14  # of the largest cost, by which a sum of floats may miss its decimal


def relaxed_bound(
    instance: Instance,
    may_step: Callable[[float], bool],
    goal: float = math.inf,
    least_gain: float = 0.001,
) -> int | float | None:
    """A lower bound, or None if there is no time for it.

    `may_step` is asked before each step, with the seconds that must be left. It ends sooner if it
    reaches the `goal`, or if a stretch of steps closes less than `least_gain` of the gap to that.
    """
    n, linear = instance.n, placement_costs(instance)
    if not (2 < n <= LARGEST_RELAXED and may_step(FEWEST_STEPS * _SECONDS_BY_N6 * n**6)):
        return None
    flow, distance = (np.where(np.eye(n), 0, each) for each in (instance.flow, instance.distance))
    unit = _unit_of_cost(flow, distance, linear)
    relaxation = Relaxation(flow, distance, linear, _possible(instance, linear))
    best, check = -math.inf, 20
    with _BLAS.limit(limits=1):  # Threads hinder each other on matrices of this size.
        for steps in count(1):
            began = time.perf_counter()
            relaxation.step()
            goes_on = may_step(3 * (time.perf_counter() - began))  # The proof takes about a step.
            if goes_on and steps < check:
                continue
            check += min(check // 4, 100)
            before, best = best, max(best, relaxation.bound())
            bound = _rounded_up(best, unit, instance) if unit else best
            goal = min(goal, instance.cost(relaxation.permutation()))
            is_met = (
                bound >= goal if is_integral(instance) else math.isclose(bound, goal, rel_tol=1e-8)
            )
            is_near = goal - best < _NEARLY * abs(goal)
            may_settle = steps > (_STEPS_WHEN_NEARLY if is_near else _STEPS_TO_SETTLE)
            if (
                not goes_on
                or is_met
                or (may_settle and best - before <= least_gain * (goal - best))
            ):
                break
    return bound


def _unit_of_cost(flow: Matrix, distance: Matrix, linear: Matrix) -> Fraction | None:
    """A divisor of every cost, if all are short decimals. Symmetric matrices count a pair twice."""
    units = []
    for matrix in (flow, distance, linear):
        whole, factor = as_whole(matrix) if matrix.dtype.kind == "f" else (matrix, 1)
        if whole.dtype.kind == "f" and not is_whole(whole):
            return None
        units.append(Fraction(int(np.gcd.reduce(whole.astype(np.int64), axis=None)), int(factor)))
    pair = units[0] * units[1] * (1 + (is_symmetric(flow) and is_symmetric(distance)))
    scale = pair.denominator * units[2].denominator
    return Fraction(math.gcd(int(pair * scale), int(units[2] * scale)) or scale, scale)


def _rounded_up(bound: float, unit: Fraction, instance: Instance) -> int | float:
    """To a cost that can occur. A float's is a decimal but for its rounding."""
    if is_integral(instance):
        return int(unit * math.ceil(Fraction(bound) / unit))
    slack = _DECIMAL_ERROR * cost_bound(instance.flow, instance.distance, instance.linear)
    return float(unit * math.ceil(Fraction(bound - slack) / unit)) - slack


def _possible(instance: Instance, linear: Matrix) -> Matrix:
    """Without placements too costly to be in an optimum. Forbidden ones would swamp the rest."""
    costs = linear.astype(float)
    cheapest = costs.min(axis=1, keepdims=True)
    least = cheapest.sum() - 1.001 * cost_bound(instance.flow, instance.distance, None)
    known = linear_sum_assignment(costs)[1]
    slack = _ROUNDING * np.abs(cheapest).sum()
    allowed: Matrix = least + costs - cheapest <= instance.cost(known) + slack
    allowed[np.arange(instance.n), known] = True
    return allowed


class Relaxation:
    def __init__(self, flow: Matrix, distance: Matrix, linear: Matrix, allowed: Matrix) -> None:
        """The diagonals are in `linear`. Only the placements that are `allowed` are considered."""
        self.n = n = len(flow)
        self._basis, self._allowed = helmert(n), allowed
        linear = np.where(allowed, linear * 1.0, 0)
        # Powers of two bring the costs near 1 without rounding, so that no square can overflow.
        a, b, c = (math.frexp(largest_size(each))[1] for each in (flow, distance, linear))
        self._power = power = max(a + b, c) if linear.any() else a + b
        costs = np.zeros((n * n + 1,) * 2)
        costs[1:, 1:] = np.kron(np.ldexp(flow * 1.0, -a), np.ldexp(distance * 1.0, a - power))
        costs[0, 1:] = np.ldexp(linear, -power).ravel()
        other = ~np.eye(n, dtype=bool)
        free = np.ones(costs.shape, bool)
        free[1:, 1:] = np.kron(other, other) | np.eye(n * n, dtype=bool)
        usable = np.append(True, allowed)
        self._free = (free & usable & usable[:, None]).astype(np.float32)
        self._reduced_costs = self._reduced((costs + costs.T) / 2)
        self._scale = np.linalg.norm(self._reduced_costs) / n**2 or 1.0
        self._size = np.linalg.norm(costs)
        self._steps, self._penalty = 0, float(n)
        projected = self._lifted(self._lifted(self._reduced_costs).T)
        self._split = (projected / (self._scale * self._penalty)).astype(np.float32)
        self._costs = self._split.copy()
        self._products = self._free / np.float32(n * max(n - 1, 1))
        self._products[0, 1:] = self._products[1:, 0] = 1 / n
        np.fill_diagonal(self._products, self._products[0])
        self._products[0, 0] = 1

    def step(self) -> None:
        """Projects on the semidefinite matrices, and then on the bounded ones."""
        products, split = self._products, self._split
        self._steps += 1
        # A penalty that falls takes about a quarter of the steps that a constant one does.
        penalty = self.n * max(30 / self._steps, 3 / math.sqrt(self._steps))
        split *= self._penalty / penalty
        self._costs *= self._penalty / penalty
        self._penalty = penalty
        values, vectors = eigh(
            self._reduced(products + split - self._costs), driver="evd", check_finite=False
        )
        weights = _on_the_simplex(values, self.n + 1)
        root = self._lifted(vectors[:, -len(weights) :] * np.sqrt(weights))
        semidefinite = root @ root.T
        split += _DAMPING * (products - semidefinite)
        np.subtract(semidefinite, split, out=products)
        np.clip(products, 0, self._free, out=products)
        products[0, 0] = 1
        split += _DAMPING * (products - semidefinite)

    def bound(self) -> float:
        """For any C, y'Ly is y'Cy and y'(L - C)y. Each part is bounded by itself."""
        split = self._split.astype(float)
        split = (split + split.T) * (self._scale * self._penalty / 2)
        rest = self._reduced_costs - self._reduced(split)
        least = eigh(rest, eigvals_only=True, subset_by_index=(0, 0), check_finite=False)[0]
        error = _ROUNDING * (self._size + np.linalg.norm(split))
        bound = self._least_of_products(split) + (self.n + 1) * float(least - error)
        return math.ldexp(bound, self._power)

    def permutation(self) -> Matrix:
        """The one that is nearest to the relaxed solution."""
        weights = self._products[0, 1:].reshape(self.n, self.n)
        return linear_sum_assignment(np.where(self._allowed, weights, -np.inf), maximize=True)[1]

    def _least_of_products(self, costs: Matrix) -> float:
        """Gilmore and Lawler's argument: each placement pays for its own cheapest permutation."""
        n = self.n
        own = np.full((n, n), np.inf)
        for at in np.flatnonzero(self._allowed) + 1:
            others = np.where(self._free[at, 1:], costs[at, 1:], np.inf).reshape(n, n)
            try:
                own.flat[at - 1] = 2 * costs[0, at] + others[linear_sum_assignment(others)].sum()
            except ValueError:  # No permutation has this placement.
                continue
        return float(costs[0, 0] + own[linear_sum_assignment(own)].sum())

    def _reduced(self, matrix: Matrix) -> Matrix:
        """W'MW, where the columns of W span the vectors y, and are orthonormal."""
        return self._lowered(self._lowered(matrix).T)

    def _lowered(self, matrix: Matrix) -> Matrix:
        """W'M. Most of W is the Kronecker square of a basis, so it is never written out."""
        n, basis = self.n, self._basis.astype(matrix.dtype)
        rest = basis @ (basis @ matrix[1:].reshape(n, -1)).reshape(n - 1, n, -1)
        first = (matrix[0] + matrix[1:].sum(axis=0) / n) / math.sqrt(2)
        return np.vstack([first, rest.reshape((n - 1) ** 2, -1)])

    def _lifted(self, matrix: Matrix) -> Matrix:
        """WM."""
        n, basis = self.n, self._basis.T.astype(matrix.dtype)
        rest = basis @ (basis @ matrix[1:].reshape(n - 1, -1)).reshape(n, n - 1, -1)
        first = matrix[0] / math.sqrt(2)
        return np.vstack([first, rest.reshape(n * n, -1) + first / n])


def _on_the_simplex(rising: Matrix, total: int) -> Matrix:
    """The positive entries of the nearest vector that has this sum and no negative entry."""
    shifts = (np.cumsum(rising[::-1]) - total) / np.arange(1, len(rising) + 1, dtype=rising.dtype)
    count = np.count_nonzero(rising[::-1] > shifts)
    weights: Matrix = rising[-count:] - shifts[count - 1]
    return weights
