"""Runs the manual's examples, page by page, in order, in an empty folder.

A page's `python` blocks share their variables. Its `sh` blocks must succeed in every command. A
block of any language whose first line is the comment `file: NAME` is written to that file.
"""

import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
FILE = re.compile(r"(?:#|//) file: (.+)\n")
LINK = re.compile(r"\]\(([^)\s]+)")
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


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ +(.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in headings}


def broken_links(page):
    for link in LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page))):
        if not (parts := urlsplit(link)).scheme:
            target = page.parent / unquote(parts.path or page.name)
            anchor = unquote(parts.fragment) if target.suffix == ".md" else ""
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    result = follow(page, tmp_path)
    assert result.returncode == 0, result.stdout[-1000:] + result.stderr[-3000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_resolve(page):
    assert list(broken_links(page)) == []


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


def test_a_broken_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`, c\n[1](#a-b-c) [2](page.md#d) [3](gone.md) [4](https://example.org)")
    assert list(broken_links(page)) == ["page.md#d", "gone.md"]
