"""The report of runs that were cut short: their best answers, and nothing to compare them by."""

from collections.abc import Iterator, Sequence

from qapbench.report.document import Block, Study, Text
from qapbench.report.general.answers import answer_blocks
from qapbench.report.pallets import layout_blocks
from qapbench.report.variants import labelled


def interrupted_blocks(study: Study, news: Sequence[str]) -> Iterator[Block]:
    """`news` has a sentence for each instance, which names any finished run that is better."""
    yield Text(
        "These answers are from runs that were cut short. Such a run is not stored, so the same "
        "command makes it again from its start. task=report shows the runs that finished.",
        headline=True,
    )
    yield from (Text(f"{line}.", headline=True) for line in news)
    packed = study.runs["problem"] == "pallet"
    if not packed.all():
        yield from answer_blocks(labelled(study.runs[~packed]), study, qaplib_too=True)
    if packed.any():
        yield from layout_blocks(labelled(study.runs[packed]))
