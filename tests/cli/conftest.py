import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from qapbench.cli import main
from qapbench.report import publish


@dataclass
class Reply:
    status: int = 0
    out: str = ""
    err: str = ""
    records: list = field(default_factory=list)
    """What the report was given."""
    report: dict = field(default_factory=dict)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(folder, monkeypatch, capsys):
    """Runs a command in this process. The report, which is slow to draw, only takes notes."""

    def run(*words):
        reply = Reply()

        def take_notes(records, _, report, **keys):
            reply.records, reply.report = records, keys | {"report": report}
            return "the report"

        monkeypatch.setattr(publish, "publish", take_notes)
        reply.status = main(words)
        reply.out, reply.err = capsys.readouterr()
        return reply

    return run


@pytest.fixture
def experiment(folder):
    def write(text, name="study", encoding="utf-8"):
        Path("experiments").mkdir(exist_ok=True)
        Path(f"experiments/{name}.yaml").write_text(text, encoding=encoding)
        return f"+experiment={name}"

    return write


@pytest.fixture
def start(folder):
    started = []

    def launch(*words):
        command = [sys.executable, "-m", "qapbench", *words]
        pipe = subprocess.PIPE
        started.append(subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True))
        return started[-1]

    yield launch
    for process in started:
        with process:
            process.kill()
