"""No module of the package imports itself, directly or through others."""

import ast
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import qapbench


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
    cycle = find_cycle(Path(qapbench.__file__).parent)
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
