"""Runs the manual's examples, page by page, in order, in an empty folder.

A page's `python` blocks share their variables. Its `sh` blocks must succeed in every command. A
block of any language whose first line is the comment `file: NAME` is written to that file.
"""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
PAGES = [page for page in PAGES if re.search("```(sh|python)", page.read_text(encoding="utf-8"))]
FILE = re.compile(r"(?:#|//) file: (.+)\n")
PRELUDE = """
import importlib, pathlib, subprocess
variables = {"__name__": "__main__"}
def write(name, text):
    pathlib.Path(name).parent.mkdir(parents=True, exist_ok=True)
    pathlib.Path(name).write_text(text, encoding="utf-8")
"""


def program(page):
    """One Python program that does what a reader of the page would."""
    text, steps = page.read_text(encoding="utf-8"), [PRELUDE]
    for block in FENCE.finditer(text):
        language, code = block[2], textwrap.dedent(block[3])
        if named := FILE.match(code):
            steps.append(f"write({named[1].strip()!r}, {code[named.end() :]!r})")
        elif language == "sh":
            steps.append(f"subprocess.run(['bash', '-eo', 'pipefail', '-c', {code!r}], check=True)")
        elif language == "python":
            in_place = "\n" * text.count("\n", 0, block.start(3)) + code  # for tracebacks
            steps.append("importlib.invalidate_caches()")
            steps.append(f"exec(compile({in_place!r}, {str(page)!r}, 'exec'), variables)")
    return "\n".join(steps)


def follow(page, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        [sys.executable, "-"],
        input=program(page),
        cwd=folder,
        env=os.environ | {"PATH": path, "MPLBACKEND": "agg"},
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )


@pytest.mark.usefixtures("patient_children")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    result = follow(page, tmp_path)
    assert result.returncode == 0, result.stdout[-1000:] + result.stderr[-3000:]


@pytest.mark.parametrize(
    ("last", "sound"),
    [
        ("```python\nassert seven == 7\n```", True),
        ("```text\nfalse\n```", True),
        ("```python\nassert seven == 8\n```", False),
        ("- In a list:\n\n  ```sh\n  false\n  true\n  ```", False),
    ],
)
def test_a_false_example_is_noticed(tmp_path, last, sound):
    page = tmp_path / "page.md"
    page.write_text(
        "```yaml\n# file: a/b.txt\n7\n```\n```sh\ncp a/b.txt c\n```\n"
        f"```python\nseven = int(open('c').read())\n```\n{last}\n"
    )
    assert (follow(page, tmp_path).returncode == 0) == sound


def test_a_broken_link_or_anchor_fails_the_site(tmp_path):
    docs = tmp_path / "docs"
    shutil.copytree(ROOT / "docs/_extensions", docs / "_extensions")
    shutil.copytree(ROOT / "docs/_static", docs / "_static")
    shutil.copy(ROOT / "docs/conf.py", docs)
    (docs / "index.md").write_text("# A `b`, c\n[1](#a-b-c) [2](index.md#absent) [3](gone.md)")
    command = [sys.executable, "-m", "sphinx", "-q", "--fail-on-warning", docs, tmp_path / "site"]
    built = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert built.returncode == 1
    assert [word in built.stderr for word in ("a-b-c", "absent", "gone.md")] == [False, True, True]
