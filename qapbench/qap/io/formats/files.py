"""An instance from a user's files, whose content tells their format."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from qapbench.files.text import open_text
from qapbench.files.workbooks import is_workbook
from qapbench.qap.bounds import lower_bound
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.reading import Reading
from qapbench.qap.io.formats.dat import read_dat
from qapbench.qap.io.formats.scanner import Numbers, scan
from qapbench.qap.io.spreadsheet.read import read_spreadsheets

_ROUNDING = 1e-9


def read_files(paths: Sequence[Path], metric: str | None) -> Instance:
    """Says how they were understood."""
    if len(paths) > 1 or is_workbook(paths[0]) or _is_a_lone_table(paths[0]):
        instance, reading = read_spreadsheets(paths, metric or "manhattan")
    else:
        instance = read_dat(paths[0])
        reading = _reading_of_dat(paths[0], instance)
    if metric is not None and reading.points is None:
        remark = f"metric={metric} is not used, as there are no coordinates"
        reading = replace(reading, remarks=[*reading.remarks, remark])
    instance._reading = reading
    reading.announce()
    return instance


def _is_a_lone_table(path: Path) -> bool:
    """Whether it is named as a CSV file, and does not begin with n as QAPLIB's format does."""
    if not path.name.lower().removesuffix(".gz").endswith((".csv", ".tsv")):
        return False
    with open_text(path) as stream:
        first = next((run for run in scan(stream, str(path)) if isinstance(run, Numbers)), None)
    return first is None or not (first.widths[0] == 1 or first.widths[0] <= 3 < len(first.widths))


def _reading_of_dat(path: Path, instance: Instance) -> Reading:
    """It also takes away a best-known cost that cannot be true."""
    parts, remarks, stated = ["flows", "distances"], [], instance.best_known
    parts += ["a linear term"] * (instance.linear is not None)
    if stated is not None and stated < (bound := lower_bound(instance)) - _ROUNDING * abs(bound):
        instance.best_known = None
        remarks.append(
            f"left out its best-known cost of {stated}, below the lower bound of {bound}"
        )
    elif stated is not None:
        parts.append(f"a best-known cost of {stated}")
    content = f"{', '.join(parts[:-1])} and {parts[-1]}"
    return Reading(f"{path}: QAPLIB's format, with n = {instance.n:,}, {content}.", remarks)
