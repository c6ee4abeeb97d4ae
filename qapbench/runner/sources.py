"""Loads instances, and notes how, so that a report can load them again.

A record's `source` is one line of YAML with the keys that made its instance, such as
`{instances: plant.xlsx, metric: euclidean}`. JSON would turn the index 0 into the label "0".
"""

import logging
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import yaml

from qapbench.core.errors import InputError
from qapbench.core.run import Case
from qapbench.problem import Options
from qapbench.registry import PROBLEMS, problem_of, problems_keys

Instances = Mapping[tuple[str, str], Case]
"""By their name in the records, and their digest."""


def load_instances(spec: str, options: Options) -> list[tuple[Case, str]]:
    """What an entry of `instances` stands for, each with its source."""
    problem, keys = problem_of(spec), problems_keys()
    own = {key.name: options[key.name] for key in problem.keys if key.name in options}
    for name in options:
        if name not in own and keys[name].binding:
            raise InputError(f"{name} does not apply to {spec}, which is a {problem.name} instance")
    shaping = {name: value for name, value in own.items() if "report" not in keys[name].tasks}
    return [
        (case, _source(getattr(case, "spec", part), shaping))
        for part in problem.expand(spec)
        for case in problem.instances(part, own)
    ]


def instances_at_hand(records: Sequence[Mapping[str, Any]], specs: Sequence[str]) -> Instances:
    """Those of the records' instances that can be loaded again, and have not changed.

    `specs` are the instances of the folder's last command. They find a file that has been moved.
    """
    found: dict[tuple[str, str], Case] = {}

    @cache
    def reloaded(problem: str, source: str) -> dict[str, Case]:
        cases: dict[str, Case] = {}
        with suppress(ValueError):  # The file may be gone, or be another instance by now.
            spec = (options := yaml.safe_load(source)).pop("instances")
            for part in PROBLEMS[problem].expand(spec):
                cases |= {case.digest: case for case in PROBLEMS[problem].reload(part, options)}
        return cases

    fields = ("instance", "digest", "source", "status")
    logging.disable(logging.WARNING)  # The readers gave their warnings when the runs were made.
    try:
        for record in {tuple(map(record.get, fields)): record for record in records}.values():
            name, digest = record["instance"], record["digest"]
            for source in () if (name, digest) in found else _sources(record, specs):
                if case := reloaded(record["problem"], source).get(digest):
                    found[name, digest] = case
                    break
    finally:
        logging.disable(logging.NOTSET)
    return found


def _sources(record: Mapping[str, Any], specs: Sequence[str]) -> Iterator[str]:
    """Where to look for a record's instance. One without a source has its name and constraints."""
    with suppress(ValueError, TypeError, KeyError, AttributeError, yaml.YAMLError):  # If edited.
        if "source" in record:
            spec = (options := yaml.safe_load(record["source"])).pop("instances")
        else:
            spec, rules = record["instance"], record["details"].get("constraints", {})
            options = {key: dict(pairs) for key, pairs in rules.items()}
        yield from (_source(each, options) for each in (spec, *specs))


def _source(spec: str, options: Options) -> str:
    keys = {"instances": str(spec), **options}
    return yaml.safe_dump(
        keys, default_flow_style=True, sort_keys=False, allow_unicode=True, width=sys.maxsize
    ).strip()
