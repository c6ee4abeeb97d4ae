"""The command line: the only part of the package that knows Hydra."""

from qapbench.cli.application import main

__all__ = ["main"]
