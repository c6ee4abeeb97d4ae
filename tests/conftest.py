import pytest


@pytest.fixture(params=["vector", "portable"])
def path(request, monkeypatch):
    """Runs a test on the processor's best path and on the portable one."""
    monkeypatch.setenv("QAPBENCH_SIMD", "off" if request.param == "portable" else "")
