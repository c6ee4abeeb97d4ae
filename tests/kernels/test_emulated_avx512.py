import os
import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
COMPILER = [os.environ.get("CXX", "c++"), "-std=c++17", f"-I{FOLDER.parents[1] / 'kernels'}"]


def has_simde():
    probe = [*COMPILER, "-E", "-x", "c++", "-include", "simde/simde-common.h", os.devnull]
    return subprocess.run(probe, capture_output=True).returncode == 0


def test_the_wide_table_computes_what_the_portable_one_does(tmp_path):
    if not os.environ.get("CI") and not has_simde():
        pytest.skip("needs SIMDe's headers, which Debian has as libsimde-dev")
    program = tmp_path / "emulated"
    source = FOLDER / "emulated_avx512.cpp"
    without_inlining = "-Dalways_inline=unused"  # It halves the time to compile.
    subprocess.run([*COMPILER, "-Wno-psabi", without_inlining, source, "-o", program], check=True)
    wide, portable = (
        subprocess.check_output([program, path], text=True).splitlines()
        for path in ("avx512", "portable")
    )
    assert len(set(wide)) == 62
    assert wide == portable
