"""Sets of instances, whose members differ only in their seed or in their place in a stack."""

import re
from collections import Counter
from collections.abc import Iterable

MOST_SINGLED_OUT = 12  # The members of a larger set are summed up, and not treated one by one.
_MEMBER = re.compile(r":seed=\d+|(?<! )#\d+$")


def set_of(name: str) -> str:
    """`uniform:n=50` for `uniform:n=50:seed=3`. Any other instance is a set by itself."""
    return _MEMBER.sub("", name)


def in_large_sets(names: Iterable[str]) -> set[str]:
    sets = {name: set_of(name) for name in names}
    sizes = Counter(sets.values())
    return {name for name in sets if sizes[sets[name]] > MOST_SINGLED_OUT}
