"""Figures from other papers, which stand beside ours in the main table and enter nothing else."""

import logging
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from io import StringIO
from pathlib import Path

import pandas as pd

from qapbench.core.cited import rounds_to
from qapbench.core.errors import InputError
from qapbench.files.text import open_text, without_marks
from qapbench.report.runs import gap_percent

_log = logging.getLogger(__name__)
_EMPTY = ("", "-", "–", "na", "n/a")
_IMPLAUSIBLE_GAP = -10  # percent
_NUMBERS = ("cost", "gap_percent", "seconds")
_COLUMNS = ["instance", "solver", "source", "cost", "mean", "seconds"]


def read_cited(files: Sequence[str], references: Mapping[str, float]) -> pd.DataFrame:
    """A row for each instance and solver, with its gap as `mean`. A bad file gets a warning."""
    rows = []
    for file in files:
        try:
            rows += _rows(Path(file).expanduser(), references)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            _log.warning(f"{file} is not cited: {cause}")
    cited = pd.DataFrame(rows, columns=_COLUMNS)
    twice = cited.duplicated(["instance", "solver"], keep=False)
    for solver, own in cited[twice].groupby("solver"):
        which = own["instance"].iloc[0]
        _log.warning(f"{solver!s} is not cited where it has several rows, as on {which}")
    return cited[~twice]


def _rows(file: Path, references: Mapping[str, float]) -> list[tuple[object, ...]]:
    with open_text(file) as stream:
        lines = [line for line in without_marks(stream.read()).splitlines() if line[:1] != "#"]
    separator = max(",;\t", key="".join(lines[:1]).count)
    table = pd.read_csv(StringIO("\n".join(lines)), sep=separator, dtype=str, keep_default_na=False)
    table.columns = table.columns.str.strip().str.lower()
    if not ({"instance", "solver"} <= {*table} and {"cost", "gap_percent"} & {*table}):
        raise InputError("it needs the columns instance, solver, and cost or gap_percent")
    if not isinstance(table.index, pd.RangeIndex):
        raise InputError("its rows have more cells than its header; write numbers without commas")
    spelt = {name.lower(): name for name in references}
    rows: list[tuple[object, ...]] = []
    for line, row in enumerate(table.map(str.strip).to_dict("records"), 1):
        if not any(row.values()):
            continue
        row["gap_percent"] = row.get("gap_percent", "").removesuffix("%")
        cost, given, seconds = (_number(row.get(name, ""), line) for name in _NUMBERS)
        gap = None if given is None else float(given)
        name = spelt.get(row["instance"].lower(), row["instance"])
        if gap is None and cost is not None and name in references:
            gap = _gap(cost, references[name])
            if gap is not None and gap < _IMPLAUSIBLE_GAP:
                _log.warning(f"{file}: is {cost} on {name} right? It is {-gap:.1f}% below our best")
        numbers = (math.nan if each is None else float(each) for each in (cost, gap, seconds))
        rows.append((name, row["solver"], row.get("source", ""), *numbers))
    return rows


def _number(text: str, line: int) -> Decimal | None:
    try:
        number = None if text.lower() in _EMPTY else Decimal(text)
    except InvalidOperation:
        raise InputError(f"row {line} holds {text!r:.30}, which is no plain number") from None
    return number if number is not None and number.is_finite() else None


def _gap(cost: Decimal, reference: float) -> float | None:
    """It is 0 if the reference, printed to as many decimals, would read the same."""
    decimals = max(0, -int(cost.as_tuple().exponent))
    return 0 if rounds_to(reference, float(cost), decimals) else gap_percent(float(cost), reference)
