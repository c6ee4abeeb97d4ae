"""Plants with rules: the generalised quadratic assignment problem.

Departments have sizes, and a location holds as many as fit in its capacity. Pairs can be kept apart
or near, and the moves from today's layout can be limited. :doc:`/layouts` shows the command line,
and :doc:`/plants` describes the strategies and the limits.
"""

from qapbench.plant.plan import Plan
from qapbench.plant.planning import solve

__all__ = ["Plan", "solve"]
