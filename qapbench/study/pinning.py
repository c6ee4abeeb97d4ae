"""Notes what decides each plug-in's runs beside its code, before any run is planned."""

import logging
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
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
from qapbench.runner.store import times_of_writing
from qapbench.study.job import Job

_MOST_FILES = 1000  # of a folder that a parameter names


def pinned(job: Job, tuning: object = None, *, has_caller: bool = False) -> Job:
    """`has_caller` if a script asks for the job, and so may have changed a plug-in's modules."""
    folders = [job.output, job.output / "trials"]
    roster, busy = Roster.read(job.output), [span for f in folders for span in times_of_writing(f)]

    def pin(entry: Entry) -> Entry:
        reference = entry.reference
        if not entry.instances or (strategy := strategy_for(reference, entry.instances[0])).builtin:
            return entry
        entry, version = _without_version(entry, strategy)
        defaults = [p.default for name, p in strategy.parameters.items() if name not in entry.grid]
        inputs = dict(_inputs(texts_in([entry.grid, defaults, tuning]), busy, job.output))
        state = changed_state(reference.name, _sources(reference)) if has_caller else (b"", "")
        files = tuple((name, revision_of(list(map(file_digest, inputs[name])))) for name in inputs)
        reference = replace(reference, pins=Pins(version, files, *state))

        # A folder may hold this very plug-in under a revision that heeded less. It is believed
        # once, unless something is known to have changed since.
        kept, former = dict(roster.kept), reference.released_revision or strategy.revision
        newest = max((f.stat().st_mtime for found in inputs.values() for f in found), default=0)
        if (
            former in set(roster.revisions.get(reference.name, ())) - set(kept.values())
            and newest < max((end for _, end in busy), default=0)
            and not any(state)
            and (version is None or "version" in entry.grid)
        ):
            now, usual = strategy_for(reference, entry.instances[0]), {"": defaults}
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
        logging.getLogger(__name__).warning(
            f"{strategy.name}: its version stands for its code, and is passed to it as well"
        )
    else:
        entry = replace(
            entry, grid={key: entry.grid[key] for key in entry.grid if key != "version"}
        )
    return entry, None if versions[0] is None else str(versions[0])


def _inputs(
    texts: Iterable[str], busy: Sequence[tuple[float, float]], output: Path
) -> Iterator[tuple[str, list[Path]]]:
    """Each text that names a file or a folder, with those of its files that the plug-in may read.

    A file that was last written while runs were being made is the plug-in's own output.
    """
    for text in dict.fromkeys(texts):
        if not os.path.exists(path := Path(os.path.expanduser(text))):  # noqa: PTH110, PTH111
            continue
        if any(each.resolve().is_relative_to(path.resolve()) for each in (output, Path())):
            continue
        found = list(islice(path.rglob("*"), _MOST_FILES + 1)) if path.is_dir() else [path]
        files = [
            file
            for file in sorted(found)
            if file.is_file()
            and "__pycache__" not in file.parts
            and not any(begin <= file.stat().st_mtime <= end for begin, end in busy)
        ]
        if files and len(found) <= _MOST_FILES:
            yield text, files


def _sources(reference: Reference) -> Sequence[Path]:
    if reference.pickled is not None or reference.command is not None:
        return reference.sources
    address = reference.function or installed().get(reference.name, reference.name)
    return function_and_files(address)[1]
