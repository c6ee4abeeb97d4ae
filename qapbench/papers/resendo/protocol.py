"""The runs that follow the paper, and their instances."""

from collections.abc import Iterator

import pandas as pd

from qapbench.qap.data.instance import Instance
from qapbench.qap.io.catalogue.entries import qaplib
from qapbench.qap.io.load import load
from qapbench.report.document import Study
from qapbench.report.variants import labelled, natural_key


def head_runs(study: Study) -> pd.DataFrame:
    """The `labelled` runs of `head`. `protocol` marks the whole runs in the paper's order."""
    runs = labelled(study.runs[study.runs["solver"] == "head"])
    by_index = [given.get("order", "index") == "index" for given in runs["parameters"]]
    whole = runs["iterations"] == runs["n"] * (runs["n"] - 1)
    return runs.assign(protocol=whole & ~runs["relabel"].astype(bool) & pd.Series(by_index))


def catalogued(runs: pd.DataFrame) -> Iterator[Instance]:
    """Those of the runs' instances that a report can load again: a run stores no matrices."""
    for name in sorted(set(runs["instance"]) & set(qaplib()), key=natural_key):
        yield load(name)
