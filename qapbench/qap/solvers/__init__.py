"""The built-in strategies, one in each file.

Each is a function of a `Search` and its own parameters. It offers what it finds to the search,
which keeps the best and says when to stop.
"""

from qapbench.core.strategy import BuiltIns

STRATEGIES = BuiltIns(package=__name__)
