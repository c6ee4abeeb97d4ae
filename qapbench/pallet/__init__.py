"""The manufacturer's pallet loading problem: the most identical boxes on a pallet.

The boxes' sides are parallel to the pallet's edges. :doc:`/pallets` describes the strategies, the
command line and the limits.
"""

from qapbench.pallet.layout import Layout
from qapbench.pallet.loading import solve

__all__ = ["Layout", "solve"]
