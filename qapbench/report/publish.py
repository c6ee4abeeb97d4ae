"""From run records to a folder of tables and figures."""

import logging
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from qapbench.files.writing import replace_file
from qapbench.report.document import Block, Figure, File, Heading, Report, Study, Table, Text
from qapbench.report.fairness import fairness_blocks, with_losses_marked
from qapbench.report.folder import file_stem, remove_outdated, remove_stale
from qapbench.report.runs import Record, flat_columns, runs_frame, users_names
from qapbench.report.writers.images import render
from qapbench.report.writers.latex import latex_table
from qapbench.report.writers.markdown import markdown_overview, markdown_table
from qapbench.report.writers.page import html_page
from qapbench.report.writers.spreadsheet import csv_table, csv_text
from qapbench.report.writers.terminal import terminal_text


def publish(
    records: Sequence[Record],
    folder: str | os.PathLike[str],
    report: Report,
    *,
    title: str,
    options: Mapping[str, Any] | None = None,
    machine: Mapping[str, Any] | None = None,
    notes: Sequence[str] = (),
    **context: Any,
) -> str:
    """Writes runs.csv, the tables, the figures and report.html. Returns the terminal's text.

    `notes` end the report. `context` has further fields of the `Study`.
    """
    output = Path(folder)
    names = users_names(columns := flat_columns(records))
    replace_file(
        output / "runs.csv", csv_text({names.get(key, key): columns[key] for key in columns})
    )
    finished = [record for record in records if record["status"] == "ok"]
    runs, watched = runs_frame(finished), _WatchedOptions(options or {})
    every = runs_frame(records) if len(finished) < len(records) else None
    study = Study(runs, watched, with_failures=every, **context)
    blocks = [*with_losses_marked(report(study), study.every_run), *_failures(records)]
    if warnings := list(fairness_blocks(runs)):
        blocks += [Heading("Warnings"), *warnings]
    blocks += [Heading("Notes")] * bool(notes)
    blocks += [Text(note, strong=True, headline=True) for note in notes]
    watched.warn_of_unread()
    return write_report(output, title, blocks, machine or {})


def write_report(
    output: Path, title: str, blocks: Sequence[Block], machine: Mapping[str, Any]
) -> str:
    """Writes the blocks' files and report.html. Returns the terminal's text."""
    images, exhibits = {}, set()

    def write_exhibit(name: str, suffix: str, content: str | bytes) -> None:
        exhibits.add(file_stem(name) + suffix)
        replace_file(output / (file_stem(name) + suffix), content)

    for block in blocks:
        match block:
            case Table():
                write_exhibit(block.name, ".csv", csv_table(block.data))
                write_exhibit(block.name, ".md", markdown_table(block))
                if not block.raw:
                    write_exhibit(block.name, ".tex", latex_table(block))
            case Figure():
                images[block.name], pdf = render(block)
                write_exhibit(block.name, ".png", images[block.name])
                write_exhibit(block.name, ".pdf", pdf)
            case File():
                remove_outdated(output, block)
                replace_file(output / block.path, block.content)
                exhibits |= set() if block.is_answer else {block.path}
    replace_file(output / "overview.md", markdown_overview(title, blocks))
    replace_file(output / "report.html", html_page(title, blocks, images, machine))
    remove_stale(output, exhibits)
    return f"{terminal_text(title, blocks)}\n\nThe whole report: {output / 'report.html'}"


class _WatchedOptions(Mapping[str, Any]):
    """Remembers which options a report reads, so that any other can get a warning."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._given, self._asked = given, set[str]()

    def __getitem__(self, name: str) -> Any:
        self._asked.add(name)
        return self._given[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._given)

    def __len__(self) -> int:
        return len(self._given)

    def warn_of_unread(self) -> None:
        reads = f"reads only {', '.join(sorted(self._asked))}" if self._asked else "has no options"
        for name in sorted(self._given.keys() - self._asked):
            logging.getLogger(__name__).warning(
                f"report_options.{name} is ignored: this report {reads}"
            )


def _failures(records: Sequence[Record]) -> Iterator[Block]:
    causes = Counter(
        (record["instance"], record["solver"], str(record.get("error")))
        for record in records
        if record["status"] != "ok"
    )
    if causes:
        yield Heading("Failures")
        rows = [(*cause[:2], count, cause[2]) for cause, count in causes.items()]
        data = pd.DataFrame(rows, columns=["instance", "solver", "runs", "error"])
        shown = data.assign(error=data["error"].str.replace(r"(?s)^(.{70}).+", r"\1…", regex=True))
        caption = f"{causes.total()} of {len(records)} runs failed"
        yield Table("failures", caption, data, shown, keys=2)
