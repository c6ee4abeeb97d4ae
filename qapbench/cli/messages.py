"""Sends the package's log to standard error, clear of the progress bar."""

import logging
import sys

from tqdm import tqdm


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tqdm.write(record.getMessage(), file=sys.stderr)


def show_messages() -> None:
    log = logging.getLogger("qapbench")
    log.handlers = [_Handler()]
    log.setLevel(logging.INFO)
    log.propagate = False
