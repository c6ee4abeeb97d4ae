"""The released home of `polish`, which users' strategies import from here."""

from qapbench._kernels.search.descent import polish

__all__ = ["polish"]
