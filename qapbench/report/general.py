"""The report for any set of runs."""

from collections.abc import Iterator

from qapbench.report.document import Block, Study, Table
from qapbench.report.summary import by_instance
from qapbench.report.variants import labelled


def general_report(study: Study) -> Iterator[Block]:
    data = by_instance(labelled(study.runs))
    shown = data[
        ["instance", "variant", "runs", "best", "mean", "mean_gap_percent", "hits", "seconds"]
    ]
    yield Table("summary", "Results by instance", data, shown, keys=2)
