"""Every public name has a full docstring, an example that runs, and a place in the reference."""

import dataclasses
import doctest
import enum
import functools
import inspect
import os
import re
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from types import GetSetDescriptorType

import matplotlib.pyplot as plt
import pytest
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

from qapbench import plots
from tests.release.observe import (
    IN_THE_EXAMPLE,
    IN_THE_MANUAL,
    WITH_ALL,
    own_members,
    public_objects,
)

PAGES = Path(__file__).parents[1] / "docs" / "api"
DIRECTIVE = re.compile(r"^\.\. auto(?:module|class|function):: ([\w.]+)", re.MULTILINE)
OPTIONAL = {"ES01", "SA01"}  # numpydoc's codes for no extended summary and for no "See Also"
UNDOCUMENTED_PARAMETER = "PR01"

PROPERTIES = property | functools.cached_property | GetSetDescriptorType

TOP_LEVEL = {
    name: value
    for name, value in public_objects()
    if not inspect.ismodule(value) and name.rpartition(".")[0] not in IN_THE_EXAMPLE
}
CLASSES = {name: value for name, value in TOP_LEVEL.items() if inspect.isclass(value)}
METHODS_AND_PROPERTIES = {
    f"{name}.{member}": value
    for name, cls in CLASSES.items()
    for member, value in own_members(cls).items()
    if not member.startswith("_") and (inspect.isroutine(value) or isinstance(value, PROPERTIES))
}
PUBLIC = TOP_LEVEL | METHODS_AND_PROPERTIES


@pytest.fixture(scope="module")
def stored_runs(tmp_path_factory):
    """A folder in which the set-up command of `qapbench.plots` has been run."""
    folder = tmp_path_factory.mktemp("examples")
    command = re.search(r"code-block:: sh\n\n(.*?)\n\n", plots.__doc__, re.DOTALL)[1]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    subprocess.run(["bash", "-c", command], cwd=folder, env=os.environ | {"PATH": path}, check=True)
    return folder


def attributes(cls):
    """The public data of a dataclass or an enumeration, which users read but do not construct."""
    if dataclasses.is_dataclass(cls):
        return {field.name for field in dataclasses.fields(cls) if not field.name.startswith("_")}
    return set(cls.__members__) if isinstance(cls, enum.EnumType) else set()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_complete(name):
    ignored = OPTIONAL
    if name in CLASSES and (expected := attributes(CLASSES[name])):
        ignored = OPTIONAL | {UNDOCUMENTED_PARAMETER}
        listed = NumpyDocString(inspect.getdoc(CLASSES[name]))["Attributes"]
        assert {attribute.name for attribute in listed} == expected
    assert [error for error in validate(name)["errors"] if error[0] not in ignored] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, request, tmp_path):
    """It starts with no variables, as when a reader pastes it."""
    text = inspect.getdoc(PUBLIC[name]) or ""
    example = doctest.DocTestParser().get_doctest(text, {"__name__": "__main__"}, name, None, 0)
    assert example.examples
    reads_runs = any("read_runs(" in line.source for line in example.examples)
    folder = request.getfixturevalue("stored_runs") if reads_runs else tmp_path
    before, report = set(folder.rglob("*")), []
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    plt.switch_backend("agg")
    with chdir(folder):
        doctest.DocTestRunner(verbose=False, optionflags=flags).run(example, out=report.append)
    plt.close("all")
    assert not report, "".join(report)
    assert set(folder.rglob("*")) == before


def test_the_reference_lists_exactly_the_public_names():
    """Sphinx adds each class's methods and properties by itself."""
    pages = [page.read_text(encoding="utf-8") for page in PAGES.glob("*.rst")]
    listed = [name for page in pages for name in DIRECTIVE.findall(page)]
    assert sorted(listed) == sorted([*WITH_ALL, *IN_THE_MANUAL, *TOP_LEVEL])
