"""Checks what a plug-in answers, before the search costs it."""

from typing import Any

from qapbench._kernels.search import Search
from qapbench.core.errors import InputError
from qapbench.qap.instance import completed


def submit(search: Search, answer: Any, owner: str) -> None:
    """Offers 0-based locations: one for each facility, or all n with the empty ones last."""
    if not hasattr(answer, "__len__") or isinstance(answer, str | dict | set):
        raise InputError(f"{owner} gave an invalid answer: {answer!r:.60} is not a permutation")
    try:
        whole = completed(search.instance, answer)
    except InputError as error:
        raise InputError(f"{owner} gave an invalid answer: {error}") from None
    search.submit(whole)
