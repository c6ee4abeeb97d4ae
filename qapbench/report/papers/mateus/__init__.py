"""Mateus, Resende and Silva (2009), a survey of GRASP. It prints no figures to compare with."""

from qapbench.report.papers.mateus.paths import relinking
from qapbench.report.papers.mateus.schemes import constructions

__all__ = ["constructions", "relinking"]
