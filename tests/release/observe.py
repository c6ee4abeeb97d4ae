"""What a user's program sees of qapbench: the runs that it makes, and its signatures.

`python -m tests.release.observe` adds what is new to the recorded files. It replaces a recorded run
only if its strategy's revision has changed, and never replaces a signature's released parameters.
It also records the new cases, names and stored folders.
"""

import inspect
import json
import tempfile
from contextlib import chdir
from functools import partial
from importlib import import_module
from pathlib import Path

import yaml

from tests.reference import Stream
from tests.release import cases, folders, names, recordings
from tests.runner.plans import executed, planned

HERE = Path(__file__).parent
RUNS, SIGNATURES = HERE / "runs.jsonl", HERE / "signatures.json"
FIELDS = ("revision", "id", "seed", "cost", "iterations", "solution")

WITH_ALL = ["qapbench", "qapbench.pallet", "qapbench.plant", "qapbench.plots"]
IN_THE_MANUAL = [f"qapbench.qap.{name}" for name in ("algebra", "bounds", "combinatorics")]
IN_THE_EXAMPLE = {
    "qapbench._kernels.descent": "polish",
    "qapbench._kernels.search": "Search",
    "qapbench.core.parameters": "Range",
    "qapbench.core.strategy": "strategy",
}


def made_runs(folder):
    """The runs of `runs.yaml`, without their times."""
    stream, n = Stream(1), 14
    floats = " ".join(f"{stream.uniform() * 10:.9f}" for _ in range(3 * n * n))
    Path(folder, "own.dat").write_text(f"{n}\n{floats}\n")  # asymmetric, with a linear term
    plant = [int(stream.uniform() * 50) for _ in range(24 * 24 + 6 * 6 + 24 * 6 + 24)] + [110] * 6
    Path(folder, "plant.txt").write_text(f"24 6 2\n{' '.join(map(str, plant))}\n")  # as Cordeau's
    study = yaml.safe_load((HERE / "runs.yaml").read_text())
    with chdir(folder):
        records = executed(planned(*study.pop("solvers"), **study), Path("out"))
    runs = [
        {name: record[name] for name in ("problem", "solver", "instance", "repeat")}
        | {"parameters": record["parameters"], "limit": record["stop"]["iterations"]}
        | {name: record[name] for name in FIELDS}
        for record in records
    ]
    return sorted(runs, key=json.dumps)


def recorded_runs():
    return [json.loads(line) for line in RUNS.read_text().splitlines()]


def strategy_of(run):
    return f"{run['problem']} {run['solver']}"


def case_of(run):
    return strategy_of(run), run["instance"]


def public_objects():
    for name in WITH_ALL:
        module = import_module(name)
        yield from ((f"{name}.{item}", getattr(module, item)) for item in module.__all__)
    for name in IN_THE_MANUAL:
        for item, value in vars(import_module(name)).items():
            if not item.startswith("_") and getattr(value, "__module__", None) == name:
                yield f"{name}.{item}", value
    for name, item in IN_THE_EXAMPLE.items():
        yield f"{name}.{item}", getattr(import_module(name), item)


def signatures():
    """Each public name's parameters, as a list. It is empty for what is not called."""
    found = {}
    for name, value in public_objects():
        compiled = "._kernels." in name
        found[name] = [] if compiled else _parameters(value)
        if inspect.isclass(value) and not compiled:
            for member in {*own_members(value), *inspect.get_annotations(value)}:
                if not member.startswith("_"):
                    found[f"{name}.{member}"] = _parameters(getattr(value, member, None))
    return dict(sorted(found.items()))


def own_members(cls):
    """With those that it inherits from a class of ours, such as a compiled one."""
    ours = [base for base in reversed(cls.__mro__) if base.__module__.startswith("qapbench")]
    return {name: member for base in ours for name, member in vars(base).items()}


def _parameters(value):
    if inspect.isclass(value):
        value = vars(value).get("__init__")
    if not inspect.isfunction(value) and type(value).__name__ != "cython_function_or_method":
        return []
    return [
        f"{p.kind.name.lower()} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(value).parameters.values()
        if p.name != "self" and not p.name.startswith("_")
    ]


def lost_parameters(released, present):
    """Those of `released` that a call can no longer give as it did, and new ones it must give."""
    positional = [text for text in released if text.startswith("positional")]
    moved = [text for at, text in enumerate(positional) if present[at : at + 1] != [text]]
    gone = [text for text in released if text not in present and text not in moved]
    new = [text for text in present if text not in released]
    return moved + gone + [text for text in new if "=" not in text and not text.startswith("var")]


def record():
    old = recorded_runs() if RUNS.exists() else []
    with tempfile.TemporaryDirectory() as folder:
        new = made_runs(folder)
    revised = {(case_of(run), run["revision"]) for run in new}
    kept = [run for run in old if (case_of(run), run["revision"]) in revised]
    settled = {(case_of(run), run["revision"]) for run in kept}
    runs = kept + [run for run in new if (case_of(run), run["revision"]) not in settled]
    lines = sorted(json.dumps(run, separators=(",", ":")) for run in runs)
    RUNS.write_text("\n".join(lines) + "\n")

    known = json.loads(SIGNATURES.read_text()) if SIGNATURES.exists() else {}
    for name, present in signatures().items():
        if not lost_parameters(known.get(name, present), present):
            known[name] = present
    SIGNATURES.write_text(json.dumps(known, indent=1, sort_keys=True) + "\n")

    for section in filter(cases.can_be_observed, cases.CASES):
        recordings.add(section, cases.CASES[section], partial(cases.observed, section))
    recordings.add("folders", folders.stored_folders(), folders.observed)
    names.record()


if __name__ == "__main__":
    record()
