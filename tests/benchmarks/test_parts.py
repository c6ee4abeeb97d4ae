from importlib import import_module

import pytest

from benchmarks.__main__ import USUAL


@pytest.mark.parametrize("part", [*USUAL, "tuning"])
def test_every_part_finds_what_it_imports(part):
    assert callable(import_module(f"benchmarks.{part}").main)
