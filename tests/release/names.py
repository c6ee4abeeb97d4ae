"""The names that a user may type: strategies, parameters, experiments, instances and features."""

import re
from contextlib import chdir
from functools import cache
from tempfile import TemporaryDirectory

import qapbench
from tests.release.user import HERE, command

NAMES = HERE / "recorded" / "names.txt"


def offered():
    """One fact a line, as `strategy qap tabu tenure=uniform`."""
    facts = {f"feature {name}" for name in qapbench.features(qapbench.load("nug12"))}
    for name, defaults in strategies().items():
        facts |= {f"strategy {name} {default}".strip() for default in ["", *defaults]}
    for heading, name, words in _listing():
        if heading[0] == "Experiments":
            facts.add(f"experiment {name}")
        elif heading[0] in ("Instances", "Sets"):
            kind = "instance" if heading[0] == "Instances" else name.removesuffix("s")
            facts |= {f"{kind} {word}" for word in words}
    return facts


def strategies():
    """The `name=default` of each one's parameters, by its problem and name."""
    return {
        f"{heading[2]} {name}": [word for word in words if re.fullmatch(r"\w+=\S+", word)]
        for heading, name, words in _listing()
        if heading[0] == "Solvers"
    }


def recorded():
    return set(NAMES.read_text(encoding="utf-8").splitlines()) if NAMES.exists() else set()


def record():
    NAMES.write_text("\n".join(sorted(recorded() | offered())) + "\n", encoding="utf-8")


@cache
def _listing():
    """The rows of `task=list`: the words of the heading, the row's name and its other words."""
    with TemporaryDirectory() as folder, chdir(folder):
        text = command("task=list")[1]
    rows = []
    for section in text.strip().split("\n\n"):
        heading, *entries = map(str.split, re.split(r"\n  (?=\S)", section))
        rows += [(heading, name, words) for name, *words in entries]
    return rows
