"""CSV files with unrounded numbers, whose text no spreadsheet takes for a formula."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def csv_text(columns: Mapping[str, Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(zip(*(map(_cell, values) for values in columns.values()), strict=True))
    return text.getvalue()


def csv_table(frame: pd.DataFrame) -> str:
    return csv_text({_title(label): values.tolist() for label, values in frame.items()})


def _title(label: object) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        quoted = _FORMULA.match(value) and not _NUMBER.fullmatch(value)
        return ("'" if quoted else "") + value.replace("\r", " ")
    if isinstance(value, list | dict):
        return json.dumps(value)
    return None if value is pd.NA or value != value else value
