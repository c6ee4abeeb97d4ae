"""Loads instances, and notes how, so that a report can load them again.

A record's `source` is one line of YAML with the keys that made its instance, such as
`{instances: plant.xlsx, metric: euclidean}`. JSON would turn the index 0 into the label "0".
"""

import logging
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import yaml

from qapbench.core.errors import InputError
from qapbench.core.run import Case
from qapbench.problem import Options
from qapbench.registry import PROBLEMS, problem_of, problems_keys

Instances = Mapping[tuple[str, str], Case]
"""By their name in the records, and their digest."""
Record = Mapping[str, Any]


def load_instances(spec: str, options: Options) -> list[tuple[Case, str]]:
    """What an entry of `instances` stands for, each with its source."""
    problem, keys = problem_of(spec, options), problems_keys()
    own = {key.name: options.get(key.name, key.default) for key in problem.keys}
    own = {name: value for name, value in own.items() if value is not None}
    for name in options:
        if name not in own and keys[name].binding:
            raise InputError(f"{name} does not apply to {spec}, which is a {problem.name} instance")
    shaping = {
        k.name: own[k.name] for k in problem.keys if k.name in own and "report" not in k.tasks
    }
    return [
        (case, _source(getattr(case, "alone", None) or part, shaping))
        for part in problem.expand(spec)
        for case in problem.instances(part, own)
    ]


def instances_at_hand(records: Sequence[Record], specs: Sequence[str]) -> Instances:
    """Those of the records' instances that can be loaded again, and have not changed.

    Each is looked for at its source, and then by its name. Last come `specs`, the instances of the
    folder's latest command, which find a file that has been moved.
    """
    fields = ("instance", "digest", "source", "status")
    distinct = list({tuple(map(record.get, fields)): record for record in records}.values())
    by_digest: dict[str, Case] = {}
    tried: set[object] = set()

    def look(record: Record, places: Sequence[str]) -> None:
        problem, digest = PROBLEMS[record["problem"]], record["digest"]
        for options in () if digest in by_digest else _made_with(record)[1]:
            attempt = problem.name, tuple(places), repr(options)
            for spec in () if attempt in tried or digest in by_digest else places:
                with suppress(ValueError):  # The file may be gone, or be something else by now.
                    for part in problem.expand(spec):
                        for case in problem.reload(part, options):
                            by_digest.setdefault(case.digest, case)
                tried.add(attempt)

    logging.disable(logging.WARNING)  # The readers gave their warnings when the runs were made.
    try:
        for record in distinct:
            look(record, _made_with(record)[0])
            look(record, [record["instance"]])
        for record in distinct:
            look(record, specs)
    finally:
        logging.disable(logging.NOTSET)
    keys = ((record["instance"], record["digest"]) for record in distinct)
    return {key: by_digest[key[1]] for key in keys if key[1] in by_digest}


def names_in_order(records: Sequence[Record], specs: Sequence[str]) -> list[str]:
    """The names of those of the records' instances that the specs stand for, in their order."""
    places: dict[str, int] = {}
    for spec in specs:
        with suppress(ValueError):
            for part in problem_of(spec).expand(spec):
                places.setdefault(part, len(places))
    found = {}
    for name, record in {record["instance"]: record for record in records}.items():
        if name in places:
            found[name] = places[name]
        elif (spec := next(iter(_made_with(record)[0]), "")) in places:
            found[name] = places[spec]
    return sorted(found, key=found.__getitem__)


def _made_with(record: Record) -> tuple[list[str], Sequence[Options]]:
    """The spec in a record's source, and its options. Without a source there are only guesses."""
    with suppress(ValueError, TypeError, KeyError, AttributeError, yaml.YAMLError):  # If edited.
        if "source" not in record:
            return [], PROBLEMS[record["problem"]].guessed_options(record["details"])
        options = yaml.safe_load(record["source"])
        return [str(options.pop("instances"))], [options]
    return [], []


def _source(spec: str, options: Options) -> str:
    keys = {"instances": str(spec), **options}
    return yaml.safe_dump(
        keys, default_flow_style=True, sort_keys=False, allow_unicode=True, width=sys.maxsize
    ).strip()
