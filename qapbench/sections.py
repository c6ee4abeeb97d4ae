"""Puts a report together from each problem's own sections."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from qapbench.registry import PROBLEMS
from qapbench.report.document import Block, Figure, File, Study, Table, Text


def by_problem(study: Study) -> Iterator[Block]:
    if study.runs.empty:
        yield Text("No run has finished.")
    taken: set[str] = set()
    for name, problem in PROBLEMS.items():
        every = None if study.with_failures is None else _runs_of(name, study.with_failures, study)
        own = replace(study, runs=_runs_of(name, study.runs, study), with_failures=every)
        earlier, sections = taken.copy(), problem.answers if study.interrupted else problem.report
        for block in () if own.runs.empty else sections(own):
            if isinstance(block, Table | Figure | File):
                field = "path" if isinstance(block, File) else "name"
                taken.add(stem := getattr(block, field))
                if stem in earlier:  # Its files would replace another problem's.
                    renamed: dict[str, Any] = {field: f"{name}_{stem}"}
                    block = replace(block, **renamed)
            yield block


def _runs_of(problem: str, runs: pd.DataFrame, study: Study) -> pd.DataFrame:
    """An instance is renamed if an earlier problem has one of its name, and so of its files."""
    own, every = runs[runs["problem"] == problem].reset_index(drop=True), study.every_run
    earlier = [*PROBLEMS][: [*PROBLEMS].index(problem)]
    is_taken = own["instance"].isin(every.loc[every["problem"].isin(earlier), "instance"])
    if is_taken.any():
        own.loc[is_taken, "instance"] += "-" + own.loc[is_taken, "digest"].str[:6]
    return own
