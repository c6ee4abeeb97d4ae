"""The loops of the QAP strategies, and the `Search` that each of them is given."""

from qapbench._kernels.swap.search_state import Search

__all__ = ["Search"]
