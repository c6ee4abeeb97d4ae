"""What is observed of the folders that the releases stored."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import qapbench
from tests.release.cases import csv_rows, report_files
from tests.release.user import HERE, command, read_yaml, working_folder

STORED = HERE / "stored"
COMMANDS = read_yaml(HERE / "folders.yaml")
OUT = Path("out")


def stored_folders():
    """As `RELEASE/NAME`."""
    return [f"{release}/{name}" for release in COMMANDS for name in COMMANDS[release]]


def write_again(folder):
    """Gives the commands that wrote it, and returns the worst exit status."""
    release, name = folder.split("/")
    return max(command(f"{line} output={OUT}")[0] for line in COMMANDS[release][name])


@contextmanager
def copy_of(folder):
    """A working folder in which it is `out`."""
    with working_folder():
        shutil.copytree(STORED / folder, OUT)
        yield


def observed(folder):
    with copy_of(folder):
        return reported()


def reported():
    """What `read_runs` and `task=report` make of `out`."""
    frame = qapbench.read_runs(OUT)
    status, text = command(f"task=report output={OUT}")
    text = " ".join(text.split())
    answers = [*OUT.glob("answer_*.csv"), *OUT.glob("solutions/*.csv"), *OUT.glob("layouts/*.csv")]
    return {
        "status": status,
        "columns": " ".join(frame.columns),
        "files": report_files(OUT),
        "answers": {
            file.relative_to(OUT).as_posix(): " ".join(sorted(map(",".join, csv_rows(file)[1:])))
            for file in sorted(answers)
        },
        "proved": text.count("proved optimal"),
        "unchecked": text.count("not checked"),
    }
