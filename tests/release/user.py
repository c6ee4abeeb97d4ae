"""A user's working folder and command line. Nothing here knows the inside of the package."""

import io
import json
import logging
import os
import shlex
import sys
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import yaml

from qapbench.cli import main

HERE = Path(__file__).parent


def read_yaml(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


INPUTS = read_yaml(HERE / "inputs.yaml")


@contextmanager
def blank_figures():
    """Figures are built, but not turned into pixels, which is slow."""
    canvas = "matplotlib.backends.backend_agg.FigureCanvasAgg"
    with (
        patch("matplotlib.figure.Figure.savefig"),
        patch(f"{canvas}.print_to_buffer", return_value=(bytes(4), (1, 1))),
    ):
        yield


@contextmanager
def working_folder():
    """A new current folder that holds the inputs."""
    with (
        TemporaryDirectory() as folder,
        chdir(folder),
        blank_figures(),
        patch.object(sys, "path", [os.path.realpath(folder), *sys.path]),
        patch.object(logging.getLogger("qapbench"), "handlers", []),
    ):
        for name, text in INPUTS.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_bytes(text.encode())
            Path(name).chmod(0o755 if text.startswith("#!") else 0o644)
        before = set(sys.modules)
        try:
            yield
        finally:
            for name in sys.modules.keys() - before:
                if Path(folder).name in str(getattr(sys.modules[name], "__file__", "")):
                    del sys.modules[name]


def command(line):
    """The exit status and the standard output."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        return main(shlex.split(line)), output.getvalue()


def stored_records(folder):
    """Read without the package."""
    files = sorted(Path(folder).glob("runs/*.jsonl"))
    return [json.loads(line) for file in files for line in file.read_bytes().splitlines()]
