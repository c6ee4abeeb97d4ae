"""Notes what decides each plug-in's runs beside its code, before any run is planned."""

import logging
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from itertools import islice
from pathlib import Path

from qapbench.core.errors import InputError
from qapbench.core.run import Pins, Reference
from qapbench.core.strategy import Strategy
from qapbench.plugins.loading import function_and_files, installed
from qapbench.plugins.module_state import changed_state
from qapbench.plugins.revision import file_digest, revision_of, texts_in
from qapbench.registry import strategy_for
from qapbench.runner.experiment import Entry
from qapbench.runner.roster import Roster
from qapbench.runner.store import last_stored
from qapbench.study.job import Job

_log = logging.getLogger(__name__)
_MOST_FILES = 1000  # of a folder that a parameter names


def pinned(job: Job, tuning: object = None, *, has_caller: bool = False) -> Job:
    """`has_caller` if a script asks for the job, and so may have changed a plug-in's modules."""
    roster = Roster.read(job.output)

    def pin(entry: Entry) -> Entry:
        reference = entry.reference
        spec, options = next(iter(entry.instances), None), job.experiment.options
        if spec is None or (strategy := strategy_for(reference, spec, options)).builtin:
            return entry
        entry, version = _without_version(entry, strategy)
        defaults = [p.default for name, p in strategy.parameters.items() if name not in entry.grid]
        texts = [*dict.fromkeys(texts_in([entry.grid, defaults, tuning]))]
        files = tuple((text, _counted_digest(text, job.output, roster)) for text in texts)
        state = changed_state(reference.name, _sources(reference)) if has_caller else (b"", "")
        if reference.name in roster.altered and not any(state):
            _log.warning(
                f"{reference.name} was last run here with values that a script had changed in its "
                "modules; without those it counts as another solver"
            )
        reference = replace(reference, pins=Pins(version, files, *state))

        # A folder may hold this very plug-in under a revision that heeded less. It is believed
        # once, unless something is known to have changed since.
        kept, former = dict(roster.kept), reference.released_revision or strategy.revision
        changes = (file.stat().st_mtime for text in texts for file in _files(text, job.output))
        if (
            former in set(roster.revisions.get(reference.name, ())) - set(kept.values())
            and not any(state)
            and (version is None or "version" in entry.grid)
            and (
                reference.released_revision != reference.revision
                or version
                or any(dict(files).values())
            )
            and max(changes, default=0) < last_stored(job.output, former)
        ):
            now, usual = strategy_for(reference, spec), {"": defaults}
            revisions = {now.revision_for(usual | each) for each in entry.settings()} - {former}
            kept |= dict.fromkeys(revisions, former)
        pins = replace(reference.pins, kept=tuple(kept.items()))
        return replace(entry, reference=replace(reference, pins=pins))

    with redirect_stdout(sys.stderr):  # A plug-in may print as it is imported.
        entries = tuple(map(pin, job.experiment.entries))
    return replace(job, experiment=replace(job.experiment, entries=entries))


def _without_version(entry: Entry, strategy: Strategy) -> tuple[Entry, str | None]:
    """A plug-in that declares `version` takes it for itself. One with `**parameters` shares it."""
    versions = entry.grid.get("version", ())
    if "version" in strategy.parameters or not versions:
        return entry, None
    if len(versions) > 1 or not isinstance(versions[0], str | int | float | None):
        if strategy.open_ended:
            return entry, None
        raise InputError(f'{strategy.name}: version must be one name, such as "2"')
    if strategy.open_ended:
        _log.warning(
            f"{strategy.name}: its version stands for its code, and is passed to it as well"
        )
    else:
        entry = replace(
            entry, grid={key: entry.grid[key] for key in entry.grid if key != "version"}
        )
    return entry, None if versions[0] is None else str(versions[0])


def note_written_files(jobs: Sequence[Job]) -> None:
    """A file that changes while the runs are made is a plug-in's output, and so is no edit."""
    output, entries = jobs[0].output, [entry for job in jobs for entry in job.experiment.entries]
    pins = {text: digest for entry in entries for text, digest in entry.reference.pins.files}
    now = {text: _digest(text, output) for text in pins}
    if written := {text: [pins[text], now[text]] for text in pins if now[text] != pins[text]}:
        roster = Roster.read(output)
        for text in written.keys() - roster.written.keys():
            if pins[text]:
                _log.warning(f"{text} changed during the runs, and is taken for a plug-in's output")
        roster.written |= written
        roster.write(output)


def _counted_digest(text: str, output: Path, roster: Roster) -> str:
    """A file that is as the runs left it counts as it was before them."""
    now = _digest(text, output)
    before, left = roster.written.get(text, (now, now))
    return before if now == left else now


def _digest(text: str, output: Path) -> str:
    files = _files(text, output)
    return revision_of(list(map(file_digest, files))) if files else ""


def _files(text: str, output: Path) -> list[Path]:
    """The file that a text names, or those of its folder, unless the study itself lies there."""
    if not text or not os.path.exists(path := Path(os.path.expanduser(text))):  # noqa: PTH110, PTH111
        return []
    if any(each.resolve().is_relative_to(path.resolve()) for each in (output, Path())):
        return []
    found = list(islice(path.rglob("*"), _MOST_FILES + 1)) if path.is_dir() else [path]
    files = [file for file in sorted(found) if file.is_file() and "__pycache__" not in file.parts]
    return files if len(found) <= _MOST_FILES else []


def _sources(reference: Reference) -> Sequence[Path]:
    if reference.pickled is not None or reference.command is not None:
        return reference.sources
    address = reference.function or installed().get(reference.name, reference.name)
    return function_and_files(address)[1]
