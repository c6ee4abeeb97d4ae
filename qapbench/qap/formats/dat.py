"""QAPLIB's format: n, the flow matrix, the distance matrix."""

from pathlib import Path

import numpy as np

from qapbench.core.errors import InputError
from qapbench.qap.instance import Instance


def read_dat(path: Path) -> Instance:
    return parse_dat(path.read_bytes(), str(path), path.stem)


def parse_dat(content: bytes, origin: str, name: str) -> Instance:
    try:
        numbers = np.array(content.split(), dtype=np.int64)
        flow, distance = numbers[1:].reshape(2, numbers[0], numbers[0])
    except (ValueError, IndexError) as error:
        raise InputError(f"{origin}: {error}") from None
    return Instance(flow, distance, name=name)
