"""`task=merge`: gathers the runs of several folders in one."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qapbench.core.errors import InputError, unknown
from qapbench.files.writing import replace_file
from qapbench.runner.roster import Roster
from qapbench.study.saved_config import combined, jobs_in, read_saved, save_config

_STORED = ("runs/*.jsonl", "runs/*.withdrawn", "proofs/*.jsonl")


def merge_folders(names: Sequence[str], output: Path) -> None:
    """The folders are left as they are. Where titles or labels differ, the first one's stay."""
    folders = [Path(name).expanduser() for name in names]
    for folder in folders:
        if not folder.is_dir():
            raise unknown("folder", str(folder), map(str, folder.parent.glob("*/")))
        if not any(folder.glob(_STORED[0])):
            raise InputError(f"{folder} holds no stored runs")
    roster, jobs, machines = Roster(), [], list[dict[str, Any]]()
    for folder in dict.fromkeys(each.resolve() for each in (output, *folders)):
        roster.take_in(Roster.read(folder))
        jobs += [job for job in jobs_in(read_saved(folder / "config.yaml")) if job]
        machines += filter(None, [read_saved(folder / "machine.json")])
        for file in [file for pattern in _STORED for file in folder.glob(pattern)]:
            _copy(file, output / file.relative_to(folder))
    # How the runs are made may differ from job to job, but there is one report.
    shown = {key: jobs[0].get(key) for key in ("title", "report", "report_options")} if jobs else {}
    jobs = [job | shown | {"output": str(output)} for job in jobs]
    distinct = list({repr(job): job for job in jobs}.values())
    save_config(output, combined(distinct) if jobs else {}, machines[0] if machines else {})
    roster.write(output)
    logging.getLogger(__name__).info(f"merged {', '.join(names)} into {output}")


def _copy(file: Path, to: Path) -> None:
    """A file only ever grows, so the longer of two with one name holds the other's runs."""
    content, present = file.read_bytes(), to.read_bytes() if to.exists() else b""
    if not content.startswith(present) and not present.startswith(content):
        _copy(file, to.with_stem(f"{to.stem}_"))  # One was edited, or they were named by hand.
    elif len(content) > len(present):
        replace_file(to, content)
