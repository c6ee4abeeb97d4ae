"""`task=list`."""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby

from qapbench.core.errors import InputError
from qapbench.core.problem import Reference
from qapbench.qap.generation.kinds import KINDS
from qapbench.qap.load import SETS
from qapbench.runner.problems import PROBLEMS
from qapbench.study.experiments import experiment_files, read_experiment


def listing() -> Iterator[str]:
    for problem in PROBLEMS.values():
        yield f"Solvers for {problem.name} (solver=NAME solver.PARAM=VALUE)"
        for name in problem.strategy_names():
            try:
                strategy = problem.strategy(Reference(name))
            except InputError as error:
                yield _row(name, f"unusable: {error}", 12)
                continue
            yield _row(name, strategy.summary, 12)
            if strategy.parameters:
                defaults = (
                    f"{p.name}={_as_typed(p.default)}" for p in strategy.parameters.values()
                )
                yield _row("", " ".join(defaults), 12)
        yield ""

    yield "Experiments (+experiment=NAME)"
    for name, path in sorted(experiment_files().items()):
        try:
            yield _row(name, str(read_experiment(path).get("title", "")), 22)
        except InputError as error:
            yield _row(name, f"unusable: {error}", 22)

    for problem in PROBLEMS.values():
        yield f"\nInstances for {problem.name} (instances=[NAME,...])"
        rows = sorted(problem.catalogue(), key=lambda row: (_family(row[0]), row[1], row[0]))
        for family, members in groupby((row[0] for row in rows), key=_family):
            yield _row(family, " ".join(members), 6)
    yield "\nSets and generated instances for qap (instances=[SET,KIND:n=400:seed=1,...])"
    yield _row("sets", " ".join(SETS), 6)
    yield _row("kinds", " ".join(KINDS), 6)


def _row(name: str, text: str, width: int) -> str:
    lead = f"  {name:<{width}} "
    lines = textwrap.wrap(text, 100, initial_indent=lead, subsequent_indent=" " * (width + 3))
    return "\n".join(lines) or lead.rstrip()


def _family(name: str) -> str:
    return "tai*e" if re.fullmatch(r"tai\d+e\d+", name) else re.split(r"\d", name)[0]


def _as_typed(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"[{','.join(map(str, value))}]" if isinstance(value, list | tuple) else str(value)
