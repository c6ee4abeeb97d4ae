"""The catalogue's files, from pinned copies on the web."""

import logging
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

from qapbench.qap.io.catalogue.entries import Entry

MIRRORS = tuple(
    f"https://raw.githubusercontent.com/{commit}/inst/qaplib"
    for commit in (
        "cran/qap/f4861a53976ba214de52f5c3cf8ba33942367ee8",
        "mhahsler/qap/85b2b645bb222e641e00a9a7c5d72660052516b2",
    )
)
_SECONDS = 20
_PAUSES = (0.5, 2)  # seconds before each retry
_WORTH_A_RETRY = (408, 429)  # besides the server's own errors, from 500 up


def download(entry: Entry) -> bytes:
    """The file from the first address that has it intact. Raises OSError with the causes.

    An address is tried again if its failure may pass, as a timeout may and a missing file will not.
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
        downloader = pooch.HTTPDownloader(timeout=_SECONDS)
        path = pooch.retrieve(address, f"sha256:{checksum}", path=scratch, downloader=downloader)
        return Path(path).read_bytes()
