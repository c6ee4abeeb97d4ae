"""QAPLIB from pinned copies on the web."""

import logging
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

from qapbench.qap.catalogue.entries import Entry

MIRRORS = tuple(
    f"https://raw.githubusercontent.com/{commit}/inst/qaplib"
    for commit in (
        "cran/qap/f4861a53976ba214de52f5c3cf8ba33942367ee8",
        "mhahsler/qap/85b2b645bb222e641e00a9a7c5d72660052516b2",
    )
)
_SECONDS = 20


def download(entry: Entry) -> bytes:
    """The file from the first mirror that has it intact. Raises OSError with the causes."""
    import pooch  # It takes longer to import than all the rest, and is seldom needed.

    pooch.get_logger().setLevel(logging.WARNING)
    causes = []
    for mirror in MIRRORS:
        with tempfile.TemporaryDirectory(prefix="qapbench-") as scratch:
            try:
                path = pooch.retrieve(
                    f"{mirror}/{entry.name}.dat",
                    known_hash=f"sha256:{entry.checksum}",
                    path=scratch,
                    downloader=pooch.HTTPDownloader(timeout=_SECONDS),
                )
                return Path(path).read_bytes()
            except OSError as error:
                status = getattr(getattr(error, "response", None), "status_code", None)
                cause = f"HTTP {status}" if status else type(error).__name__
            except ValueError:
                cause = "wrong checksum"
        causes.append(f"{cause} from {urlsplit(mirror).hostname}")
    raise OSError(", ".join(dict.fromkeys(causes)))
