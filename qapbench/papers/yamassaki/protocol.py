"""Picks out the runs that follow the paper's protocol."""

from collections.abc import Callable, Iterator

import pandas as pd

from qapbench.pallet.report.best import best_layouts
from qapbench.pallet.report.drawing import gallery
from qapbench.report.document import Block, Study, Text
from qapbench.report.runs import STOP_COLUMNS
from qapbench.report.variants import labelled, setting_text

Sections = Callable[[pd.DataFrame], Iterator[Block]]

_FIXED = {
    "boxes": "optimum",
    "restarts": 1,
    "moves": 1000,
    "positions": "normal",
    "choices": 1,
    "aspiration": False,
    "improves_on": "current",
}


def report_on(study: Study, sections: Sections, **also_fixed: object) -> Iterator[Block]:
    """The sections on single runs of 1,000 moves, then the layouts that those found."""
    fixed = (_FIXED | also_fixed).items()
    runs = study.runs
    follows = pd.Series([fixed <= given.items() for given in runs["parameters"]], runs.index, bool)
    follows &= (runs["solver"] == "dowsland") & runs[list(STOP_COLUMNS)].isna().all(axis=1)
    if not follows.all():
        yield Text(f"{(~follows).sum()} runs do not follow the paper's protocol and are left out.")
    if not follows.any():
        yield Text("No run of this experiment has finished.")
        return
    runs = labelled(runs[follows])
    runs = runs.assign(
        solved=runs["solved"].astype(bool),
        repair=runs["repair"].astype(bool),
        t=[setting_text(given["t"]) for given in runs["parameters"]],
    )
    yield from sections(runs)
    yield gallery(best_layouts(runs, study.instances), "The best layouts found")
