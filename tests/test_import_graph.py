"""Imports follow the layers that the manual states, and never go in a circle."""

import ast
import re
from collections.abc import Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import qapbench
from qapbench.registry import PROBLEMS

PACKAGE = Path(qapbench.__file__).parent
MANUAL = Path(__file__).parents[1] / "docs" / "architecture.md"


@cache
def import_graph(package: Path) -> dict[str, set[str]]:
    """The package's modules that each one names, even inside a function or for types alone."""
    files = {
        ".".join(file.relative_to(package.parent).with_suffix("").parts): file
        for file in package.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in files}

    def imported(name: str) -> Iterator[str]:
        for node in ast.walk(ast.parse(files[name].read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                parents = name.split(".")[: -node.level] if node.level else []
                source = ".".join(filter(None, [*parents, node.module]))
                for alias in node.names:
                    submodule = f"{source}.{alias.name}"
                    yield submodule if submodule in modules else source

    return {name.removesuffix(".__init__"): modules.intersection(imported(name)) for name in files}


def find_cycle(package: Path) -> list[str]:
    try:
        TopologicalSorter(import_graph(package)).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def test_the_package_has_no_import_cycle():
    cycle = find_cycle(PACKAGE)
    assert not cycle, " imports ".join(cycle)


@pytest.mark.parametrize(
    "statement", ["import toy.a", "from toy import a", "from toy.a import x", "from . import a"]
)
def test_a_cycle_through_a_function_is_found(tmp_path, statement):
    (package := tmp_path / "toy").mkdir()
    (package / "__init__.py").touch()
    (package / "a.py").write_text("from toy.b import late")
    (package / "b.py").write_text(f"def late():\n    {statement}")
    assert set(find_cycle(package)) == {"toy.a", "toy.b"}


def layers_of(folder):
    """The row of each part in the manual's table for that folder, counted from the top."""
    table = re.search(rf"\| In `{folder}` .*\n.*\n((?:\|.*\n)+)", MANUAL.read_text("utf-8"))[1]
    rows = [re.findall(r"`(\w+)`", line.split("|")[1]) for line in table.splitlines()]
    return {part: at for at, parts in enumerate(rows) for part in parts}


def imports_between_parts(package):
    """Pairs of the package's parts, of which the first imports the second."""

    def part_of(module):
        return module.removeprefix(f"{package}.").partition(".")[0]

    graph = import_graph(PACKAGE)
    inside = {module for module in graph if module.startswith(f"{package}.")}
    inside.discard("qapbench.__main__")
    pairs = {(part_of(a), part_of(b)) for a in inside for b in graph[a] & inside}
    return {part_of(module) for module in inside}, {(a, b) for a, b in pairs if a != b}


@pytest.mark.parametrize("folder", ["qapbench", "qapbench/qap"])
def test_imports_point_down_the_manuals_table(folder):
    row, (parts, pairs) = layers_of(folder), imports_between_parts(folder.replace("/", "."))
    assert parts == row.keys()
    assert {(a, b) for a, b in pairs if row[a] >= row[b]} == set()


def test_the_framework_knows_a_problem_only_through_the_registry():
    _, pairs = imports_between_parts("qapbench")
    assert {a for a, b in pairs if b in PROBLEMS} == {"registry", "papers", "plant"}
    assert not [module for module, names in import_graph(PACKAGE).items() if "qapbench" in names]


def test_auto_imports_no_other_strategy():
    auto, graph = "qapbench.qap.solvers.auto", import_graph(PACKAGE)
    used = {name for module in graph if module.startswith(auto) for name in graph[module]}
    assert {name for name in used if ".solvers." in name and not name.startswith(auto)} == set()
