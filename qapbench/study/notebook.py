"""The end of a study, as a notebook shows it."""

from importlib import import_module
from pathlib import Path


def show_report(folder: Path, _: str) -> None:
    """Displays the report's main findings and its first table, in place of its long text."""
    display = import_module("IPython.display")
    excerpt = (folder / "overview.md").read_text(encoding="utf-8")
    display.display(display.Markdown(f"{excerpt}\nThe whole report: `{folder / 'report.html'}`"))
