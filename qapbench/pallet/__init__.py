"""The manufacturer's pallet loading problem: the most identical boxes on a pallet."""

from qapbench.pallet.layout import Layout
from qapbench.pallet.loading import solve

__all__ = ["Layout", "solve"]
