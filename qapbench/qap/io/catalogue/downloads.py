"""Downloads the catalogue's files, from a Debian package or from pinned copies on the web."""

import logging
import os
import shutil
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from qapbench.qap.io.catalogue.entries import Entry

_PACKAGE = "r-cran-qap"
_DATA = "usr/lib/R/site-library/qap/qaplib"
_APT_SECONDS = 180

# apt's hooks are turned off, since they would change the system's own folders.
_PRIVATE_LISTS = """\
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
Dir::State::lists "{work}/lists";
Dir::Cache "{work}/cache";
"""

MIRRORS = tuple(
    f"https://raw.githubusercontent.com/{commit}/inst/qaplib"
    for commit in (
        "cran/qap/f4861a53976ba214de52f5c3cf8ba33942367ee8",
        "mhahsler/qap/85b2b645bb222e641e00a9a7c5d72660052516b2",
    )
)
_WEB_SECONDS = 20
_PAUSES = (0.5, 2)  # seconds before each retry
_WORTH_A_RETRY = (408, 429)  # besides the server's own errors, from 500 up


def from_debian(suffix: str = ".dat") -> dict[str, bytes]:
    """QAPLIB's files of one kind, by instance name. It needs neither R nor root.

    Raises OSError with the cause.
    """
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
            timeout=_APT_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise OSError(f"{command[0]} did not finish in {_APT_SECONDS} s") from None
    if done.returncode:
        lines = done.stderr.decode(errors="replace").strip().splitlines()
        raise OSError(f"{command[0]}: {lines[-1] if lines else f'exit status {done.returncode}'}")


def from_the_web(entry: Entry) -> bytes:
    """The file from the first address that has it intact. Raises OSError with the causes.

    An address is tried again after a temporary failure such as a timeout, but not after a 404.
    """
    mirrored = [f"{mirror}/{entry.name}.dat" for mirror in MIRRORS]
    waiting, causes = [entry.address] if entry.address else mirrored, []
    for pause in (0, *_PAUSES):
        time.sleep(pause if waiting else 0)
        for address in waiting.copy():
            try:
                return _retrieve(address, entry.checksum)
            except OSError as error:
                status = getattr(getattr(error, "response", None), "status_code", None)
                cause = f"HTTP {status}" if status else type(error).__name__
                if status and status < 500 and status not in _WORTH_A_RETRY:
                    waiting.remove(address)
            except ValueError:
                cause = "wrong checksum"  # The transfer may have been cut short.
            causes.append(f"{cause} from {urlsplit(address).hostname}")
    raise OSError(", ".join(dict.fromkeys(causes)))


def _retrieve(address: str, checksum: str) -> bytes:
    import pooch  # It takes longer to import than all the rest, and is seldom needed.

    pooch.get_logger().setLevel(logging.WARNING)
    with tempfile.TemporaryDirectory(prefix="qapbench-") as scratch:
        downloader = pooch.HTTPDownloader(timeout=_WEB_SECONDS)
        path = pooch.retrieve(address, f"sha256:{checksum}", path=scratch, downloader=downloader)
        return Path(path).read_bytes()
