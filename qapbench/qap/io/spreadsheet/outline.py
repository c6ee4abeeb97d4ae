"""Tells the pairs of a from-to list from its notes and totals, and fills in an outline."""

import math
from bisect import insort
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise, takewhile

from qapbench.files.records import Records, is_sum
from qapbench.files.words import is_summary_word, label

Ends = dict[int, tuple[str, str]]
"""From and to, by row."""


def find_pairs(records: Records, columns: Sequence[int], amounts: Mapping[int, float]) -> Ends:
    """The rows that are no pairs are left out. A log of single trips has no `amounts`."""
    tails, heads = (
        {row: name.strip("-") and name for row, name in records.labels(at).items()}
        for at in columns
    )
    ends = {row: (tails[row], heads[row]) for row in records.rows}
    whole = [row for row in ends if all(ends[row]) and not math.isnan(amounts.get(row, 1))]
    known = {name for row in whole for name in ends[row]}
    footnotes = _start_of_footnotes(records, max(whole, default=0))
    rows, origins = [*ends], records.filled_down(columns[0])
    everything = sum(filter(math.isfinite, (amounts.get(row, 0) for row in rows if heads[row])))
    repeats = Counter(head for tail, head in ends.values() if not tail)
    notes, totals, filled = [], [], []
    total_names: set[str] = set()
    group, size = 0.0, 0  # the sum of the pairs since the last total, and their number

    def is_total(at: int, amount: float) -> bool:
        """Of the group above it, of the members of an outline below it, or of all."""
        if (head := heads[rows[at]]) in known:
            return not origins[rows[at]] and is_sum(amount, [group])
        words = (word for cell in records.rows[rows[at]] for word in label(cell).split())
        below = map(rows.__getitem__, range(at + 1, len(rows) * (not head)))
        members = takewhile(lambda row: heads[row] and not tails[row], below)
        return (
            any(map(is_summary_word, words))
            or is_sum(amount * (1 + bool(head)), [everything])
            or (bool(head) and head in total_names and is_sum(amount, [group]))
            or (size > bool(head) and is_sum(amount, [group]) and (not head or repeats[head] > 1))
            or (not head and is_sum(amount, map(amounts.__getitem__, members)))
        )

    for at, row in enumerate(rows):
        amount = amounts.get(row, math.nan)
        if all(ends[row]) and (row < footnotes or not math.isnan(amount)):
            pass
        elif not math.isfinite(amount) or not (amount or heads[row]):
            notes.append(row)
            continue
        elif is_total(at, amount):
            totals.append(row)
            total_names.add(heads[row])
            group, size = 0, 0
            continue
        elif heads[row] and origins[row]:
            ends[row] = origins[row], heads[row]
            filled.append(row)
        else:
            raise records.table.error("this row has an amount, but lacks a from or a to", row)
        group, size = group + (amount if math.isfinite(amount) else 0), size + 1
    receivers = {heads[row] for row in filled}  # These equal a sum only by chance.
    for row in [row for row in totals if heads[row] in receivers and origins[row]]:
        ends[row] = origins[row], heads[row]
        totals.remove(row)
        insort(filled, row)
    records.leave(notes, "{rows}, with no pair and amount")
    records.leave(totals, "the total in {rows}" if len(totals) == 1 else "the totals in {rows}")
    if filled:
        where = records.table.rows_text(filled)
        records.table.remark(f"the empty from in {where} is read as the one above it")
    return {row: ends[row] for row in records.rows}


def _start_of_footnotes(records: Records, last_pair: int) -> float:
    """The row after the first gap that follows the last pair with an amount."""
    numbers, rows = records.table.row_numbers, [row for row in records.rows if row >= last_pair]
    return next((b for a, b in pairwise(rows) if numbers[b] > numbers[a] + 1), math.inf)
