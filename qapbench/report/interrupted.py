"""The report of runs that were cut short: their best answers, and nothing to compare them by."""

from collections.abc import Iterator

from qapbench.report.document import Block, Study, Text
from qapbench.report.general.answers import answer_blocks
from qapbench.report.pallets import layout_blocks
from qapbench.report.variants import labelled


def interrupted_blocks(study: Study) -> Iterator[Block]:
    yield Text(
        "This is the best that was found before the interruption. A run that was cut short is not "
        "stored, so the same command makes it again from its start.",
        headline=True,
    )
    packed = study.runs["problem"] == "pallet"
    if not packed.all():
        yield from answer_blocks(labelled(study.runs[~packed]), study, qaplib_too=True)
    if packed.any():
        yield from layout_blocks(labelled(study.runs[packed]))
