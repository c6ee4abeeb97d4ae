"""`task=list`."""

import textwrap
from collections.abc import Iterator

from qapbench.core.errors import InputError
from qapbench.core.run import Reference
from qapbench.registry import PROBLEMS
from qapbench.study.experiments import experiment_files, read_experiment


def listing() -> Iterator[str]:
    for problem in PROBLEMS.values():
        yield f"Solvers for {problem.name} (solver=NAME solver.PARAM=VALUE)"
        for name in problem.strategies.names():
            try:
                strategy = problem.strategies.resolve(Reference(name))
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
            yield _row(name, str(read_experiment(path)[0].get("title", "")), 22)
        except InputError as error:
            yield _row(name, f"unusable: {error}", 22)

    for problem in PROBLEMS.values():
        for heading, groups in problem.listing().items():
            yield f"\n{heading}"
            yield from (_row(group, " ".join(names), 6) for group, names in groups.items())


def _row(name: str, text: str, width: int) -> str:
    lead = f"  {name:<{width}} "
    lines = textwrap.wrap(text, 100, initial_indent=lead, subsequent_indent=" " * (width + 3))
    return "\n".join(lines) or lead.rstrip()


def _as_typed(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"[{','.join(map(str, value))}]" if isinstance(value, list | tuple) else str(value)
