"""The agreement with the paper, in a table and in words."""

from collections.abc import Iterator

import pandas as pd

from qapbench.papers.drezner.agreement import STRAY_SIGMA, Criterion, criteria, strays
from qapbench.papers.drezner.cells import REPEATS, repeats_text
from qapbench.report.document import Block, Table, Text

OFF_PROTOCOL = (
    "No verdict: these runs have a stop rule or their own number of runs, so they do not follow "
    "the paper's protocol."
)


def agreement_blocks(cells: pd.DataFrame) -> Iterator[Block]:
    """From cells `with_sigmas`."""
    cells = cells.dropna(subset="paper_hits_of_120")
    if cells.empty:
        yield Text("No verdict: the paper has none of these cells.", headline=True)
    elif not cells["protocol"].all():
        yield Text(OFF_PROTOCOL, headline=True)
    else:
        found = criteria(cells)
        yield _table(found)
        if len(timed := cells.dropna(subset="paper_seconds")):
            yield Text(_timing(timed))
        yield Text(_verdict(cells, found), headline=True)


def _table(found: list[Criterion]) -> Table:
    data = pd.DataFrame([vars(each) | {"verdict": each.verdict} for each in found])
    rows = [
        {
            "measure": each.measure,
            "cells": each.cells,
            "ours": f"{each.ours:{spec}} ± {each.margin:{spec}}",
            "paper": f"{each.paper:{spec}}",
            "difference": f"{each.ours / each.paper - 1:+.1%}" if each.paper else None,
            "allowed": f"{each.tolerance:.0%}",
            "verdict": each.verdict,
        }
        for each, spec in zip(found, (".0f", ".3f"), strict=True)
    ]
    return Table("agreement", "Agreement over the whole table", data, pd.DataFrame(rows))


def _verdict(cells: pd.DataFrame, found: list[Criterion]) -> str:
    verdicts = {each.verdict for each in found}
    repeats = repeats_text(cells)
    if "disagrees" in verdicts:
        text = f"disagrees with the paper, by more than chance explains at {repeats} a cell."
    elif "undecided" in verdicts:
        text = f"undecided. At {repeats} a cell, chance could explain the miss of the tolerance."
    elif all(each.firm for each in found):
        text = f"agrees with the paper, at {repeats} a cell."
    else:
        text = (
            f"agrees with the paper, but at {repeats} a cell the margins are too wide to be sure."
        )
    count = int(strays(cells).any(axis="columns").sum())
    return f"Verdict: {text} Cells that stray by over {STRAY_SIGMA} sigma: {count} of {len(cells)}."


def _timing(cells: pd.DataFrame) -> str:
    ours, theirs = (REPEATS * cells[name].sum() for name in ("seconds", "paper_seconds"))
    return (
        f"At {REPEATS} repeats, these cells take {_duration(ours)} on one core here. They took "
        f"{_duration(theirs)} on the author's 600 MHz Pentium III."
    )


def _duration(seconds: float) -> str:
    if seconds >= 7200:
        return f"{seconds / 3600:.1f} hours"
    return f"{seconds / 60:.1f} minutes" if seconds >= 120 else f"{seconds:.1f} seconds"
