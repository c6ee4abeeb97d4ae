"""Keeps the public import `qapbench._kernels.descent.polish` working."""

from qapbench._kernels.search.descent import polish

__all__ = ["polish"]
