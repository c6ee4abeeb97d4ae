"""Mateus, Resende and Silva (2009), a survey of GRASP. It prints no figures to compare with."""

from qapbench.papers.mateus.construction_schemes import constructions
from qapbench.papers.mateus.path_relinking import relinking

__all__ = ["constructions", "relinking"]
