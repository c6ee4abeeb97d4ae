import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import qapbench

PACKAGE = Path(qapbench.__file__).parent


def python(code, folder):
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


@pytest.fixture
def unbuilt(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "qapbench", ignore=shutil.ignore_patterns("*.so"))
    return tmp_path


def test_solving_loads_no_heavy_library(tmp_path):
    code = "import sys, qapbench; qapbench.solve('tai12a', iterations=9999); print(*sys.modules)"
    loaded = set(python(code, tmp_path).stdout.split())
    assert "qapbench" in loaded
    assert not loaded & {"pandas", "matplotlib", "hydra", "scipy"}


def test_an_unbuilt_checkout_borrows_the_installed_kernels(unbuilt):
    code = f"import sys; sys.path.append({str(PACKAGE.parent)!r}); import qapbench as q; "
    result = python(code + "print(q.solve('tai12a', iterations=7).iterations, q.__file__)", unbuilt)
    assert result.stdout.split() == ["7", str(unbuilt / "qapbench/__init__.py")]
