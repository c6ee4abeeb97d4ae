"""Shows and saves the best answers of the runs that an interruption cut short."""

import json
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Outcome
from qapbench.files.writing import replace_file
from qapbench.registry import PROBLEMS
from qapbench.runner.plan import Run
from qapbench.runner.proofs import with_proofs
from qapbench.runner.record import Record, outcome_of, success_record
from qapbench.runner.store import Store
from qapbench.runner.worker import UnderWay
from qapbench.study.garbage_collection import paused_collector

_log = logging.getLogger(__name__)
_LISTED_FIELDS = ("instance", "solver", "parameters", "repeat", "seed", "seconds", "cost")
_PREAMBLE = (
    "These answers are from runs that were cut short. Such a run is not stored, so the same "
    "command makes it again from its start. task=report shows the runs that finished."
)

Answer = tuple[Run, Outcome]


def save_interrupted(
    unfinished: UnderWay,
    store: Store,
    output: Path,
    config: Mapping[str, Any],
    machine: Mapping[str, Any],
) -> None:
    """Writes a new folder `interrupted/N`, so that no earlier answer is replaced.

    Failing to do so is only logged, and the command still ends as an interrupted one.
    """
    answers = [answer for each in unfinished.items() if (answer := _verified(*each))]
    if not answers:
        return
    try:
        folder = _new_folder(output / "interrupted")
        # This is written first, as the report takes seconds and a second Ctrl-C may cut it off.
        replace_file(folder / "answers.jsonl", "".join(map(_line, answers)))
        news = [_news(*answer, store) for answer in _best_of_each_instance(answers)]
        for line in news:
            _say(line)
        _say(f"saving in {folder}")
        text = _report(answers, news, folder, config, machine)
    except OSError as error:
        _say(f"cannot save in {output}: {error.strerror or error}")
        text = "".join(map(_line, _best_of_each_instance(answers))).rstrip()
    with suppress(OSError):
        print(text, flush=True)


def _say(message: str) -> None:
    with suppress(OSError):  # The terminal may be gone, or the reader of a pipe, such as tee.
        _log.warning("%s", message)


def _verified(run: Run, best: Incumbent) -> Answer | None:
    seconds, outcome = best.seconds, best.answer()
    if outcome is None:
        _say(f"{_name(run)} was cut short before it gave an answer")
        return None
    try:
        PROBLEMS[run.cell.problem].verify(run.cell.instance, outcome)
    except ValueError as error:
        _say(f"{_name(run)} was cut short with an invalid answer: {error}")
        return None
    return run, replace(outcome, seconds=round(seconds, 3))


def _name(run: Run) -> str:
    return f"{run.cell.reference.name} on {run.cell.instance_name}"


def _new_folder(parent: Path) -> Path:
    """Makes a folder with the next free number, even if another command is making one too."""
    parent.mkdir(exist_ok=True)
    names = [path.name for path in parent.iterdir()]
    number = max((int(name) for name in names if name.isdecimal()), default=0)
    while True:
        number += 1
        with suppress(FileExistsError):
            (parent / str(number)).mkdir()
            return parent / str(number)


def _line(answer: Answer) -> str:
    record = success_record(*answer, cpu_seconds=0)
    fields = {name: record[name] for name in _LISTED_FIELDS} | record["columns"]
    return json.dumps(fields | {"solution": record["solution"]}, default=str) + "\n"


def _best_of_each_instance(answers: Sequence[Answer]) -> list[Answer]:
    best: dict[tuple[str, str], Answer] = {}
    for run, outcome in sorted(answers, key=lambda a: PROBLEMS[a[0].cell.problem].rank(a[1])):
        best.setdefault((run.cell.instance_name, run.cell.instance.digest), (run, outcome))
    return list(best.values())


def _news(run: Run, outcome: Outcome, store: Store) -> str:
    problem, instance = PROBLEMS[run.cell.problem], run.cell.instance
    text = f"{_name(run)} was cut short after {outcome.seconds:.1f} s, at "
    text += problem.summary(instance, outcome)
    finished = (
        outcome_of(record)
        for record in store.records.values()
        if record["digest"] == instance.digest and record["status"] == "ok"
    )
    if (best := min([outcome, *finished], key=problem.rank)) is not outcome:
        text += f"; a finished run in this folder is better, at {problem.summary(instance, best)}"
    return text


def _report(
    answers: Sequence[Answer],
    news: Sequence[str],
    folder: Path,
    config: Mapping[str, Any],
    machine: Mapping[str, Any],
) -> str:
    with paused_collector():  # pandas and matplotlib take a second to load.
        from qapbench.report.document import Study, Text
        from qapbench.report.publish import write_report
        from qapbench.report.runs import runs_frame
        from qapbench.sections import by_problem

    best = _best_of_each_instance(answers)
    at_hand = {(r.cell.instance_name, r.cell.instance.digest): r.cell.instance for r, _ in best}
    records = with_proofs([_described(*answer) for answer in best], folder.parents[1], at_hand)
    cases = {digest: case for (_, digest), case in at_hand.items()}
    study = Study(runs_frame(records), instances=cases, keys=config, interrupted=True)
    title = _name(best[0][0]) if len(best) == 1 else f"{len(best)} instances"
    lines = [_PREAMBLE, *(f"{line}." for line in news)]
    blocks = [*(Text(line, headline=True) for line in lines), *by_problem(study)]
    return write_report(folder, f"Interrupted: {title}", blocks, machine)


def _described(run: Run, outcome: Outcome) -> Record:
    details = PROBLEMS[run.cell.problem].details(run.cell.instance, outcome)
    return success_record(run, replace(outcome, details=details), cpu_seconds=0)
