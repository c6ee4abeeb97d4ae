"""What is observed of each case in `cases.yaml`. Each function is called in a working folder."""

import csv
import io
import json
import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np
import yaml

import qapbench
from tests.release.user import HERE, command, read_yaml, stored_records, working_folder

CASES = read_yaml(HERE / "cases.yaml")

# A config is recorded without these values, which nearly all have.
USUAL = dict.fromkeys(["experiment", "timeout", "jobs", "title", "report"])
USUAL |= {"seed": 0, "relabel": False, "report_options": {}, "reuse": []}
USUAL |= {"backend": {"name": "local"}}


def resolved_config(line):
    with patch.dict(os.environ, HOME="home", STUDY="from_environment"):
        status, text = command(f"--cfg {line}")
    return {"config": _unusual(yaml.safe_load(text))} if status == 0 else {"status": status}


def exit_status(line):
    return {"status": command(line)[0], "runs": _runs(".")}


def command_study(line):
    return {"status": command(line)[0]} | _study()


def called_study(arguments):
    try:
        frame = _evaluated(f"run({arguments})")
    except ValueError:
        return {"refused": True, "runs": _runs(".")}
    return {"returned": len(frame)} | _study()


def script_study(name):
    script = {"__name__": "__main__"}
    exec(Path(name).read_text(), script)
    keys = "instances='five.dat', stop={'iterations': 5}, jobs=1, output='out'"
    _evaluated(f"run(solvers=SOLVERS, {keys})", SOLVERS=script["SOLVERS"])
    return {"runs": _runs(".")}


def paper_report(line):
    return {"status": command(f"{line} output=out")[0], "files": report_files(Path("out"))}


def value_of(expression):
    nug12 = qapbench.load("nug12")
    return {"value": _evaluated(expression, A=nug12.flow, B=nug12.distance)}


OBSERVERS = {
    "configs": resolved_config,
    "statuses": exit_status,
    "commands": command_study,
    "calls": called_study,
    "scripts": script_study,
    "reports": paper_report,
    "values": value_of,
}


def can_be_observed(section):
    """A script's revisions hash bytecode, which was recorded under Python 3.11."""
    return section != "scripts" or sys.version_info[:2] == (3, 11)


def observed(section, case):
    with working_folder():
        seen = OBSERVERS[section](case)
    return json.loads(json.dumps(seen, default=lambda array: array.tolist()))


def report_files(folder):
    """Each file's name, with its columns if it is a table."""
    files = (file for file in sorted(folder.rglob("[!.]*.*")) if file.parent.name != "runs")
    return {
        file.relative_to(folder).as_posix(): _header(file) if file.suffix == ".csv" else ""
        for file in files
    }


def csv_rows(file):
    return list(csv.reader(io.StringIO(file.read_text(encoding="utf-8-sig"))))


def _header(file):
    return ",".join(csv_rows(file)[0])


def _evaluated(expression, **names):
    names |= {name: getattr(qapbench, name) for name in qapbench.__all__}
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        return eval(expression, names | {"np": np, "Path": Path, "mine": import_module("mine")})


def _study():
    """The outermost output folder, as tuning makes another inside it."""
    saved = min(Path().rglob("config.yaml"), key=lambda path: len(path.parts))
    config = _unusual(read_yaml(saved))
    return {"folder": saved.parent.as_posix(), "config": config, "runs": _runs(saved.parent)}


def _runs(folder):
    fields = ("problem", "solver", "revision", "instance", "id", "cost")
    records = (run for runs in Path(folder).rglob("runs") for run in stored_records(runs.parent))
    return sorted(([record[name] for name in fields] for record in records), key=str)


def _unusual(config):
    lacking = {key: "(absent)" for key in USUAL if key not in config}
    return lacking | {key: item for key, item in config.items() if (key, item) not in USUAL.items()}
