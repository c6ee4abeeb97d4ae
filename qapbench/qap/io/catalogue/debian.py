"""QAPLIB from Debian's package r-cran-qap. Unpacking it needs neither R nor root."""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

_PACKAGE = "r-cran-qap"
_DATA = "usr/lib/R/site-library/qap/qaplib"
_SECONDS = 180

# The system's hooks tidy the system's own folders, which are none of our business.
_PRIVATE_LISTS = """\
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
Dir::State::lists "{work}/lists";
Dir::Cache "{work}/cache";
"""


def download(suffix: str = ".dat") -> dict[str, bytes]:
    """The package's files of one kind, by instance name. Raises OSError with the cause."""
    for program in ("apt-get", "dpkg-deb"):
        if not shutil.which(program):
            raise OSError(f"{program} is not installed")
    with tempfile.TemporaryDirectory(prefix="qapbench-") as scratch:
        work = Path(scratch)
        try:
            _run(work, "apt-get", "download", _PACKAGE)
        except OSError:
            _download_with_fresh_lists(work)
        for package in work.glob("*.deb"):
            _run(work, "dpkg-deb", "-x", package.name, "unpacked")
        data = work / "unpacked" / _DATA
        return {path.stem: path.read_bytes() for path in data.glob(f"*{suffix}")}


def _download_with_fresh_lists(work: Path) -> None:
    """For package lists that are missing, as in most containers, or out of date."""
    for folder in ("lists/partial", "cache/archives/partial"):
        (work / folder).mkdir(parents=True)
    (work / "apt.conf").write_text(_PRIVATE_LISTS.format(work=work), encoding="utf-8")
    with suppress(OSError):  # One broken repository fails it, yet another may hold the package.
        _run(work, "apt-get", "-c", "apt.conf", "update")
    _run(work, "apt-get", "-c", "apt.conf", "download", _PACKAGE)


def _run(work: Path, *command: str) -> None:
    try:
        done = subprocess.run(
            command,
            cwd=work,
            env={**os.environ, "LC_ALL": "C"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise OSError(f"{command[0]} did not finish in {_SECONDS} s") from None
    if done.returncode:
        lines = done.stderr.decode(errors="replace").strip().splitlines()
        raise OSError(f"{command[0]}: {lines[-1] if lines else f'exit status {done.returncode}'}")
