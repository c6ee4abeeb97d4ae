"""The command line, with Hydra's grammar of overrides, its sweeps and its launchers."""

from qapbench.cli.application import main

__all__ = ["main"]
