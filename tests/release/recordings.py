"""The files in `recorded`: a line of JSON for each case, to which lines are only ever added."""

import json
import re
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent


@cache
def read(section):
    path = HERE / "recorded" / f"{section}.jsonl"
    return dict(map(json.loads, path.read_bytes().splitlines())) if path.exists() else {}


def add(section, cases, observe):
    known = read(section)
    with (HERE / "recorded" / f"{section}.jsonl").open("a", encoding="utf-8") as file:
        for case in cases:
            if case not in known:
                line = json.dumps([case, observe(case)], ensure_ascii=False, separators=(",", ":"))
                print(line, file=file)


def is_of_a_plugin(revision):
    return re.fullmatch("[0-9a-f]{16}", revision) is not None


def is_current(problem, solver, revision):
    """False if a built-in strategy has been revised since, as `runs.jsonl` then shows."""
    return is_of_a_plugin(revision) or (problem, solver, revision) in _revisions()


@cache
def _revisions():
    runs = map(json.loads, (HERE / "runs.jsonl").read_bytes().splitlines())
    return {(run["problem"], run["solver"], run["revision"]) for run in runs}
