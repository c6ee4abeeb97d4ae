"""Puts a report together from each problem's own sections."""

from collections.abc import Iterator
from dataclasses import replace

from qapbench.registry import PROBLEMS
from qapbench.report.document import Block, Figure, Study, Table, Text


def by_problem(study: Study) -> Iterator[Block]:
    if study.runs.empty:
        yield Text("No run has finished.")
    taken: set[str] = set()
    for name, problem in PROBLEMS.items():
        runs, every = (
            None if each is None else each[each["problem"] == name].reset_index(drop=True)
            for each in (study.runs, study.with_failures)
        )
        assert runs is not None
        own = replace(study, runs=runs, with_failures=every)
        earlier, sections = taken.copy(), problem.answers if study.interrupted else problem.report
        for block in () if own.runs.empty else sections(own):
            if isinstance(block, Table | Figure):
                taken.add(block.name)
                if block.name in earlier:  # Its files would replace another problem's.
                    block = replace(block, name=f"{name}_{block.name}")
            yield block
