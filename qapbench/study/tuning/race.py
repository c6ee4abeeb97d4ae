"""Lets Optuna propose candidates, and drops the poor ones before they have made all their runs.

Optuna's state is never stored. Its sampler is seeded and its batches have a fixed size, so the
stored runs lead it through the same trials again, on any number of cores.
"""

import logging
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import fmean, median
from typing import Any

from tqdm import tqdm

from qapbench.core.errors import InputError, not_installed
from qapbench.report.lateness import deadline_of, is_late
from qapbench.report.variants import setting_text
from qapbench.runner.execute import Executor
from qapbench.runner.plan import Run
from qapbench.runner.progress import progress_bar
from qapbench.runner.record import Record
from qapbench.runner.store import Store
from qapbench.study.tuning.space import Tuning

_BATCH = 5  # candidates whose runs are made together
_HALVINGS = 3  # After an eighth, a quarter and a half of their runs, the worse half is dropped.
_FEWEST_JUDGED = 4  # But no candidate is dropped on fewer runs than this.
_RANDOM_TRIALS = 10  # before the sampler has enough results to learn from


@dataclass
class Candidate:
    parameters: dict[str, Any]
    runs: list[Run]
    """Repeat by repeat. All candidates have the same instances and seeds, in the same order."""
    trial: Any = None
    state: str = "complete"
    made: int = 0
    gap: float = math.inf

    def __str__(self) -> str:
        return " ".join(f"{name}={setting_text(value)}" for name, value in self.parameters.items())


def race(
    tuning: Tuning,
    seed: int,
    runs_of: Callable[[Mapping[str, Any]], list[Run]],
    executor: Executor,
    store: Store,
) -> list[Candidate]:
    """The defaults, which are never dropped, and then each trial."""

    def candidate(trial: Any = None) -> Candidate:
        space = tuning.space if trial else {}
        parameters = {name: domain.draw(trial, name) for name, domain in space.items()}
        return Candidate(parameters, sorted(runs_of(parameters), key=lambda r: r.repeat), trial)

    def advance(batch: list[Candidate], count: int) -> None:
        wanted = {run.key: run for each in batch for run in each.runs[each.made : count]}
        executor.make(list(wanted.values()))
        for each in batch:
            records = [store.records[run.key] for run in each.runs[:count]]
            for record in records if each is default else ():
                least[record["digest"]] = min(least.get(record["digest"], math.inf), _cost(record))
            each.made, each.gap = count, fmean(_gap(record, least) for record in records)
            if each.gap == math.inf:
                each.state = "failed"

    least: dict[str, float] = {}  # the defaults' least cost, for an instance with no best known
    bar: tqdm[Any]
    with _study(seed) as (study, pruned), progress_bar(tuning.trials, 0, "trials") as bar:
        candidates = [default := candidate()]
        total = len(default.runs)
        advance([default], total)
        if math.inf in least.values():
            raise InputError("with its defaults, the solver gave no answer in time on an instance")
        parts = (max(-(-total // 2**halving), _FEWEST_JUDGED) for halving in range(_HALVINGS + 1))
        gaps_after: dict[int, list[float]] = {min(part, total): [] for part in parts}
        while (left := tuning.trials + 1 - len(candidates)) > 0:
            batch = running = [candidate(study.ask()) for _ in range(min(left, _BATCH))]
            for count, gaps in sorted(gaps_after.items()):
                advance(running, count)
                gaps += [each.gap for each in running]
                for each in running:
                    if each.state == "complete" and count < total:
                        each.trial.report(each.gap, count)
                        each.state = "dropped" if each.gap > median(gaps) else each.state
                running = [each for each in running if each.state == "complete"]
            for each in batch:
                ended = {"values": each.gap} if each.state == "complete" else {"state": pruned}
                study.tell(each.trial, **ended)
            candidates += batch
            bar.update(len(batch))
    return candidates


@contextmanager
def _study(seed: int) -> Iterator[tuple[Any, Any]]:
    """An Optuna study, and its state for a trial that was dropped."""
    try:
        import optuna
    except ImportError:
        raise not_installed("task=tune", "optuna") from None
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(logging.ERROR)
    try:
        sampler = optuna.samplers.TPESampler(seed=seed % 2**32, n_startup_trials=_RANDOM_TRIALS)
        yield optuna.create_study(sampler=sampler), optuna.trial.TrialState.PRUNED
    finally:
        optuna.logging.set_verbosity(verbosity)


def _cost(record: Record) -> float:
    """The cost of the best answer in time. It is infinite if the run failed or was late."""
    deadline = deadline_of(record["revision"], record["stop"]["seconds"])
    if record["status"] != "ok" or is_late(deadline, record["trace"], record["seconds"]):
        return math.inf
    return float(min((c for _, at, c in record["trace"] if at <= deadline), default=record["cost"]))


def _gap(record: Record, least: Mapping[str, float]) -> float:
    best = least[record["digest"]] if record["best_known"] is None else record["best_known"]
    return float(100 * (_cost(record) - best) / (abs(best) or 1))
