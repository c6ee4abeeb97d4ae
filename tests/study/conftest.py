import pytest

from qapbench.report import publish


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working directory. The figures, which are slow to draw, are left blank."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(publish, "render", lambda figure: (b"", b""))
