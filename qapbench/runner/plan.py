"""Expands experiments into runs, each with its own seed and identity."""

import hashlib
import json
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from qapbench.core.errors import InputError
from qapbench.core.run import Case, Reference, cores_of
from qapbench.core.stop import Stop, for_size
from qapbench.core.strategy import Strategy
from qapbench.problem import Problem
from qapbench.registry import PROBLEMS, problem_of, strategy_for
from qapbench.runner.experiment import Entry, Experiment
from qapbench.runner.sources import load_instances

_log = logging.getLogger(__name__)
MOST_RUNS = 10_000_000
Names = Mapping[tuple[str, str], str]
"""Each instance's name in the records, by its own name and its digest."""


@dataclass(frozen=True, eq=False)
class Cell:
    """One strategy with one setting on one instance: what its repeats have in common.

    It is pickled, to be sent to workers.
    """

    problem: str
    instance: Case
    instance_name: str
    """The instance's name in the records."""
    reference: Reference
    revision: str
    builtin: bool
    parameters: Mapping[str, Any]
    stop: Stop
    relabel: bool = False
    timeout: float | None = None
    source: str | None = None
    """How the instance was made. It is not in the id."""
    shown_as: Mapping[str, Any] = field(default_factory=dict)
    """The entry's `label`, and its limits that grow with n as they were written. Not in the id."""

    @cached_property
    def identity(self) -> dict[str, Any]:
        """The fields of a record that, with the seed, decide its result."""
        return {
            "problem": self.problem,
            "digest": self.instance.digest,
            "solver": self.reference.name,
            "revision": self.revision,
            "parameters": dict(self.parameters),
            "stop": asdict(self.stop),
            "relabel": self.relabel,
        }

    @property
    def workers(self) -> int:
        """How many cores one run takes."""
        return cores_of(self.parameters)


class Run(NamedTuple):
    cell: Cell
    repeat: int
    seed: int
    id: str

    @property
    def key(self) -> tuple[str, str]:
        """Its key in a store. The id is not enough: instances with equal numbers share ids."""
        return self.id, self.cell.instance_name


def plan(experiments: Sequence[Experiment], names: Names | None = None) -> list[Run]:
    """Every run of the experiments, once. A bad name or parameter is found here.

    If they are only a part of a study, `names` are those that its whole plan gave the instances.
    """
    entries = [entry for experiment in experiments for entry in experiment.entries]
    specs = dict.fromkeys(spec for entry in entries for spec in entry.instances)
    fewest = {spec: len(problem_of(spec).expand(spec)) for spec in specs}
    _refuse_above_limit(sum(_run_count(e, map(fewest.__getitem__, e.instances)) for e in entries))
    loaded: dict[tuple[str, str], list[tuple[Case, str]]] = {}  # The jobs of a sweep share them.
    every = []
    for experiment in experiments:
        cases, options = {}, repr(experiment.options)
        for spec in (spec for entry in experiment.entries for spec in entry.instances):
            if (spec, options) not in loaded:
                loaded[spec, options] = load_instances(spec, experiment.options)
            cases[spec] = loaded[spec, options]
        every.append((experiment, cases))
    _refuse_above_limit(
        sum(
            _run_count(entry, (len(cases[spec]) for spec in entry.instances))
            for experiment, cases in every
            for entry in experiment.entries
        )
    )

    names = names or _instance_names(case for found in loaded.values() for case, _ in found)
    seeds_of = cache(seeds)
    runs: dict[tuple[str, str], Run] = {}
    for experiment, cases in every:
        for entry in experiment.entries:
            for cell in _cells(experiment, entry, cases):
                cell = replace(cell, instance_name=names[cell.instance_name, cell.instance.digest])
                drawn = seeds_of(experiment.seed, cell.instance.digest, entry.repeats)
                own = {run.key: run for run in _runs_of_cell(cell, drawn)}
                twin = runs.get(next(iter(own)))
                if twin is not None and twin.cell.shown_as != cell.shown_as:
                    _log.warning(
                        f"two entries of {entry.reference.name} make the same runs on "
                        f"{cell.instance_name}, so the report shows only the later entry"
                    )
                runs |= own
    return list(runs.values())


def proof_run(problem: Problem[Any], case: Case, name: str, solver: str, stop: Stop) -> Run:
    """One run of a built-in strategy with its defaults, which is the same in every study."""
    strategy = problem.strategies.resolve(reference := Reference(solver, built_in=True))
    parameters = strategy.validate({})
    revision = problem.revision(case, strategy, parameters)
    cell = Cell(problem.name, case, name, reference, revision, True, parameters, stop)
    return next(_runs_of_cell(cell, [0]))


def seeds(root: int, digest: str, repeats: int) -> list[int]:
    """An instance's seeds, by repeat. They differ, and fit the `int` of any external program."""
    content = int.from_bytes(hashlib.sha256(digest.encode()).digest()[:16])
    stream = np.random.PCG64(np.random.SeedSequence([root, content]))
    distinct: dict[int, None] = {}
    while lacking := repeats - len(distinct):
        distinct.update(dict.fromkeys((stream.random_raw(lacking) >> 33).tolist()))
    return list(distinct)


def _cells(
    experiment: Experiment, entry: Entry, cases: Mapping[str, Sequence[tuple[Case, str]]]
) -> Iterator[Cell]:
    if not entry.instances:
        raise InputError(f"no instances for {entry.reference.name}; add 'instances=[nug30]', say")
    owners = {spec: problem_of(spec, experiment.options).name for spec in entry.instances}
    for problem in dict.fromkeys(owners.values()):
        specs = [spec for spec in owners if owners[spec] == problem]
        strategy = strategy_for(entry.reference, specs[0], experiment.options)
        settings, label = _validated_settings(entry, strategy)
        growing = {key: text for key, text in entry.stop.items() if key != "target"}
        growing = {key: "".join(text.split()) for key, text in growing.items() if type(text) is str}
        shown_as = {key: value for key, value in (("label", label), ("budget", growing)) if value}
        for case, source in (found for spec in specs for found in cases[spec]):
            try:
                limits = {key: for_size(key, limit, case.n) for key, limit in entry.stop.items()}
                stop = Stop.checked(**limits, best_known=case.best_known)
            except InputError as error:
                raise InputError(f"{entry.reference.name} on {case.name}: {error}") from None
            for parameters in settings:
                yield Cell(
                    problem,
                    case,
                    case.name,
                    entry.reference,
                    PROBLEMS[problem].revision(case, strategy, parameters),
                    strategy.builtin,
                    parameters,
                    stop,
                    experiment.relabel,
                    experiment.timeout,
                    source,
                    shown_as,
                )


def _validated_settings(
    entry: Entry, strategy: Strategy
) -> tuple[list[dict[str, Any]], str | None]:
    """The points of the entry's grid, and its label. A plug-in may take `label` for itself."""
    settings, labels = entry.settings(), entry.grid.get("label", (None,))
    if "label" in strategy.parameters or (strategy.open_ended and len(labels) > 1):
        return list(map(strategy.validate, settings)), None
    label, *others = labels
    if strategy.open_ended and "label" in entry.grid:
        _log.warning(f"{strategy.name}: its label names it in reports, and is passed to it as well")
    elif others or not isinstance(label, str | int | float | None) or isinstance(label, bool):
        raise InputError(f"{strategy.name}: label must be one name, such as BLS")
    else:
        settings = [{key: point[key] for key in point if key != "label"} for point in settings]
    return list(map(strategy.validate, settings)), None if label is None else str(label)


def _runs_of_cell(cell: Cell, drawn: Sequence[int]) -> Iterator[Run]:
    labels = PROBLEMS[cell.problem].labels(cell.instance)
    identity = json.dumps([cell.identity, labels], sort_keys=True)
    for repeat, seed in enumerate(drawn):
        yield Run(cell, repeat, seed, hashlib.sha256(f"{identity}{seed}".encode()).hexdigest()[:24])


def _instance_names(cases: Iterable[Case]) -> Names:
    """Where different instances have one name, a part of the digest is added to it."""
    digests: dict[str, set[str]] = {}
    for case in cases:
        digests.setdefault(case.name, set()).add(case.digest)
    return {
        (name, digest): name if len(alike) == 1 else f"{name}-{digest[:6]}"
        for name, alike in digests.items()
        for digest in alike
    }


def _run_count(entry: Entry, counts: Iterable[int]) -> int:
    return sum(counts) * entry.grid_size * entry.repeats


def _refuse_above_limit(runs: int) -> None:
    if runs > MOST_RUNS:
        raise InputError(
            f"the plan has at least {runs:,} runs, and the limit is {MOST_RUNS:,}; "
            "ask for fewer repeats, instances or parameter values"
        )
