"""Warns of an unfair comparison: late answers, a busy processor, or runs on different machines."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from qapbench.core.run import cores_of
from qapbench.core.stop import GRACE_SECONDS, GRACE_SHARE
from qapbench.report.document import Block, Figure, Table, Text
from qapbench.report.lateness import deadline_of
from qapbench.report.variants import natural_order, variant_labels

_STARVED = 0.75  # A run that gets less than this share of its cores is starved.
_SHORTEST_JUDGED = 0.01  # seconds
_TOLERATED = 0.1  # the share of a solver's timed runs that may be starved without a warning
_MOST_NAMED = 8


def fairness_blocks(runs: pd.DataFrame) -> Iterator[Text]:
    """`runs` must be all the finished runs, including those that answered too late."""
    if (is_timed := _is_timed(runs)).any():
        timed = runs.assign(variant=variant_labels(runs))[is_timed]
        for warning in (_lateness(timed), _starvation(timed), _unlike_machines(timed)):
            if warning:
                yield Text(warning, strong=True, headline=True)


def with_losses_marked(blocks: Iterable[Block], runs: pd.DataFrame) -> Iterator[Block]:
    """Each table and figure tells of the runs that gave no answer, as it may travel alone."""
    lost = (runs["status"] != "ok") | runs["late"].astype(bool)
    if not lost.any():
        yield from blocks
        return
    counts = _counts(runs.assign(variant=variant_labels(runs, per_instance=True)), lost)
    text = f"Failed or late: {counts}."
    for block in blocks:
        if isinstance(block, Table) and block.pooled:
            block = replace(block, note=f"{block.note} {text}".strip())
        elif isinstance(block, Figure) and block.pooled:
            block = replace(block, warning=text)
        yield block


def starved(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Which of the finished runs were limited by time, and had too little of the processor."""
    return _is_timed(runs) & (runs["seconds"] >= _SHORTEST_JUDGED) & (_cpu_shares(runs) < _STARVED)


def _is_timed(runs: pd.DataFrame) -> "pd.Series[bool]":
    """With no stop rule, a strategy that does not end by itself is given one second."""
    by_default = runs["stop_iterations"].isna() & runs["seconds"].between(1, 1.1)
    return runs["stop_seconds"].notna() | by_default


def _cpu_shares(runs: pd.DataFrame) -> "pd.Series[float]":
    cores = list(map(cores_of, runs["parameters"]))
    return (runs["cpu_seconds"] / runs["seconds"] / cores).astype(float)


def _lateness(runs: pd.DataFrame) -> str | None:
    limits = runs["stop_seconds"].astype(float).fillna(float("inf"))
    deadlines = map(deadline_of, runs["revision"], limits)
    last = [trace[-1][1] if len(trace) else 0 for trace in runs["trace"]]
    cut = pd.Series([a > b for a, b in zip(last, deadlines, strict=True)], runs.index)
    cut &= ~runs["late"]
    if not (runs["late"].any() or cut.any()):
        return None
    text = (
        f"An answer counts only if it came within the time limit, plus {GRACE_SHARE:.0%} and "
        f"{1000 * GRACE_SECONDS:g} ms."
    )
    if runs["late"].any():
        late = _counts(runs, runs["late"])
        text += f" Runs that had no answer by then count as the worst in every comparison: {late}."
    if cut.any():
        text += f" Improvements that came later are ignored in {_counts(runs, cut)}."
    return text


def _starvation(runs: pd.DataFrame) -> str | None:
    runs = runs[runs["seconds"] >= _SHORTEST_JUDGED]
    short = starved(runs)
    short &= short.groupby(runs["variant"]).transform("mean") > _TOLERATED
    if not short.any():
        return None
    return (
        f"Some timed runs had the processor for only {_cpu_shares(runs)[short].mean():.0%} of "
        "their time on average, so they may look worse than they are. This affects "
        f"{_counts(runs, short)}. That is harmless if the solver is meant to wait. Otherwise, give "
        "the same command with redo=starved, on an idle machine or with fewer jobs."
    )


def _unlike_machines(runs: pd.DataFrame) -> str | None:
    machines = runs["machine"].astype(object).fillna("a machine that was not recorded")
    counts = machines.value_counts(sort=False)
    if len(counts) < 2:
        return None
    places = _listed(f"{count} on {machine}" for machine, count in counts.items())
    return f"The timed runs were made on different processors or vector paths: {places}."


def _counts(runs: pd.DataFrame, marked: "pd.Series[bool]") -> str:
    counts = marked.groupby(runs["variant"]).agg(["sum", "size"])
    names = natural_order(counts.index[counts["sum"] > 0])
    return _listed(f"{counts['sum'][n]} of {counts['size'][n]} runs of {n}" for n in names)


def _listed(items: Iterable[str]) -> str:
    texts = list(items)
    more = len(texts) - _MOST_NAMED
    return "; ".join(texts[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")
