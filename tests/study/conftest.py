import pytest

from qapbench.cli import main
from qapbench.report import publish


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working directory. The figures, which are slow to draw, are left blank."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(publish, "render", lambda figure: (b"", b""))


@pytest.fixture
def said(capsys):
    """Runs a command, and gives all that it printed as one line."""

    def run(*words, status=0):
        assert main(words) == status
        return " ".join(" ".join(capsys.readouterr()).split())

    return run
