"""What every problem's report needs in order to speak of its best answers."""

from typing import Any

import pandas as pd

from qapbench.core.reading import Reading
from qapbench.report.document import Text
from qapbench.report.variants import reaches
from qapbench.report.writers.grid import cost_text

UNCHECKED = "That is not checked, as the instance has changed, or is not found from this folder."


def least_cost_runs(runs: pd.DataFrame) -> dict[str, dict[Any, Any]]:
    """Each instance's best run. Ties go by variant and repeat, never by which ended first."""
    # Python sorts them, since pandas would round large whole costs that stand beside floats.
    keys = runs[["cost", "variant", "repeat", "case"]].astype(object).to_numpy().tolist()
    ranked = runs.iloc[sorted(range(len(runs)), key=keys.__getitem__)]
    return {run["case"]: run for run in ranked.drop_duplicates("case").to_dict("records")}


def read_from(reading: Reading) -> Text:
    return Text(f"Read from {reading}", strong=bool(reading.remarks))


def against_today(noun: str, old: float, new: float, breaks: str, moves: int, n: int) -> Text:
    """What an answer or a plan saves. `breaks` names the rules that today's layout breaks."""
    text = f"Today's layout costs {cost_text(old)}{f', and breaks {breaks}' * bool(breaks)}. "
    if reaches(old, new) and not breaks:
        return Text(f"{text}The {noun} is no better, so no department needs to move.", strong=True)
    amount = cost_text(abs(old - new)) + (f" ({abs(old - new) / abs(old):.1%})" if old else "")
    change = f"saves {amount}" if new <= old else f"costs {amount} more"
    return Text(f"{text}The {noun} {change}, and moves {moves} of {n} departments.", strong=True)
