"""The paper's claims for the repair step, judged by the runs."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from qapbench.pallet.catalogue import CATALOGUE
from qapbench.report.document import Text
from qapbench.report.intervals import Z_95

_HARD = [f"E{number}" for number in range(21, 31)]
_LARGEST = ["E33", "E34"]
_RUNS_IN_VAIN = 180
# Repair's effort as a share of the plain search's: what is measured, where, and the paper's figure.
_RATIOS = (
    ("runs_to_solve", "the runs to a solution", _HARD, 0.47),
    ("runs_to_solve", "the runs to a solution", ["E31", "E32"], 0.44),
    ("winning_ms", "the time of the successful run", _HARD, 1.19),
)


def repair_verdicts(data: pd.DataFrame) -> Iterator[Text]:
    """From a table with a row for each instance and arm."""
    plain, repaired = (data[data["repair"] == arm].set_index("instance") for arm in (False, True))
    if len(repaired):
        missed = repaired.index[repaired["solved"] == 0]
        text = f"With repair, {len(repaired) - len(missed)} of {len(repaired)} problems were solved"
        if len(missed):
            text += f"; not {', '.join(missed)}, in so few runs"
        elif repaired.index.isin(list(CATALOGUE)).all():
            text += ", as in the paper"
        yield Text(f"{text}.", strong=True)
    for column, what, names, published in _RATIOS:
        yield _ratio_verdict(plain, repaired, column, what, names, published)
    for name in plain.index.intersection(_LARGEST):
        solved, runs = plain["solved"][name], plain["runs"][name]
        chance = (1 - solved / runs) ** _RUNS_IN_VAIN
        percent = f"{100 * chance:.0f}" if chance >= 0.01 else "under 1"
        yield Text(
            f"The paper's plain search failed on {name} in {_RUNS_IN_VAIN} runs. Here it solves "
            f"{solved} of {runs:,}, at which rate that failure has a chance of {percent}%: "
            f"it {'is consistent with these runs' if chance >= 0.05 else 'does not reproduce'}."
        )


def _ratio_verdict(
    plain: pd.DataFrame,
    repaired: pd.DataFrame,
    column: str,
    what: str,
    names: list[str],
    published: float,
) -> Text:
    """The geometric mean of the instances' ratios, with an interval from their own intervals."""
    where = f"{names[0]} to {names[-1]}"
    value, high = (
        [arm[name].reindex(names) for arm in (plain, repaired)]
        for name in (column, f"{column}_high")
    )
    logs = np.log(value[1] / value[0])
    variances = (np.log(high[0] / value[0]) ** 2 + np.log(high[1] / value[1]) ** 2) / Z_95**2
    usable = np.isfinite(logs + variances)
    if not usable.any():
        return Text(f"Too few solutions on {where} to compare {what}.")
    centre, margin = logs[usable].mean(), Z_95 * math.sqrt(variances[usable].sum()) / usable.sum()
    ratio, low, top = np.exp([centre, centre - margin, centre + margin])
    word = "is consistent with this" if low <= published <= top else "does not reproduce"
    return Text(
        f"On {where}, repair brings {what} to {ratio:.0%} of the plain search's (95% interval "
        f"{low:.0%} to {top:.0%}; geometric mean of {usable.sum()} problems). The paper's "
        f"{published:.0%} {word}.",
        strong=True,
    )
