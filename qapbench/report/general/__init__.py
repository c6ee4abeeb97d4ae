"""The report for any set of runs. It shows only what they support."""

from collections.abc import Iterator

from qapbench.report.document import Block, Study, Text
from qapbench.report.general.answers import answer_blocks
from qapbench.report.general.comparison import comparison_blocks
from qapbench.report.general.curves import curve_blocks
from qapbench.report.general.results import result_blocks
from qapbench.report.pallets import pallets
from qapbench.report.variants import labelled


def general_report(study: Study) -> Iterator[Block]:
    if study.runs.empty:
        yield Text("No run has finished.")
    packed = study.runs["problem"] == "pallet"
    if not packed.all():
        runs = labelled(study.runs[~packed])
        yield from result_blocks(runs)
        yield from answer_blocks(runs)
        yield from comparison_blocks(runs)
        yield from curve_blocks(runs)
    if packed.any():
        yield from pallets(Study(study.runs[packed].reset_index(drop=True), study.options))
