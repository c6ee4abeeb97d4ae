"""Shares the bits of a fixed-point cost between the flows and the distances."""

import math
from dataclasses import dataclass

import numpy as np

from qapbench.qap.data.instance import Matrix
from qapbench.qap.data.number_type import largest_size

_ENTRY_BITS = 59
_FAST_BITS = 28  # sums and differences of such entries still multiply in one instruction
_SAMPLE = 2**16  # entries of each matrix
_FINE = 1e-5  # a relative error that is worth accepting for speed


@dataclass(frozen=True)
class Products:
    """A sample of the products in a good answer's cost: heavy flows times short distances."""

    flows: Matrix
    distances: Matrix

    @classmethod
    def of(cls, flow: Matrix, distance: Matrix) -> "Products":
        cells = np.arange(0, flow.size, flow.size // _SAMPLE + 1)
        arcs = cells[cells % (len(flow) + 1) != 0]
        flows, distances = np.sort(flow.take(arcs))[::-1], np.sort(distance.take(arcs))
        paid = flows * distances != 0
        return cls(np.abs(flows[paid]), np.abs(distances[paid]))

    def error(self, per_flow: int, per_distance: int) -> float:
        """Their relative error, if each side is scaled by this power of two and rounded."""
        flows, distances = np.ldexp(self.flows, per_flow), np.ldexp(self.distances, per_distance)
        exact = flows * distances
        missed = np.abs(np.rint(flows) * np.rint(distances) - exact).sum()
        return float(missed / exact.sum()) if exact.any() else float(len(exact) > 0)


def share_bits(
    total: int, flow: Matrix, distance: Matrix, products: Products, *, keep_total: bool
) -> tuple[int, int]:
    """The powers of two by which to scale the matrices, which add up to `total` at most.

    The error is least if the usual factors on each side get equally many bits. If the error
    stays small, the entries are kept narrow enough for the kernel's faster multiplication.
    """
    if not flow.any():
        return 0, total
    flow_bits, distance_bits = (_bits(largest_size(matrix)) for matrix in (flow, distance))
    lead = distance_bits - flow_bits
    if products.flows.size:
        lead = _bits(products.distances.mean()) - _bits(products.flows.mean())

    def within(width: int) -> tuple[int, int]:
        per_flow = min(max((total + lead) // 2, total - width + distance_bits), width - flow_bits)
        return per_flow, min(total - per_flow, width - distance_bits)

    fast = within(_FAST_BITS)
    if (sum(fast) == total or not keep_total) and products.error(*fast) <= _FINE:
        return fast
    return within(_ENTRY_BITS)


def _bits(value: float) -> int:
    return math.frexp(value)[1]
