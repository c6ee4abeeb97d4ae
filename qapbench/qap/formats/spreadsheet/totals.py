"""Recognises the row and the column of totals that often end a labelled matrix."""

from collections.abc import Mapping

_WORDS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "soma", "suma", "totale"}


def drop_totals(lines: list[int], labels: Mapping[int, str]) -> list[int]:
    """The rows or the columns, without the last if its label says that it holds totals."""
    is_total = len(lines) > 1 and labels[lines[-1]].casefold().rstrip(":") in _WORDS
    return lines[:-1] if is_total else lines
