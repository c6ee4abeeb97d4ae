import numpy as np
import pytest

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.graph.soft_assignment import SparseMatrix, soften
from tests.conftest import vector_paths


def on_every_path(compute, monkeypatch):
    results = []
    for switch in vector_paths():
        monkeypatch.setenv("QAPBENCH_SIMD", switch)
        results.append(compute())
    assert len({result.tobytes() for result in results}) == 1
    return results[0]


@pytest.mark.parametrize(("rows", "columns", "width"), [(1, 1, 1), (16, 5, 64), (37, 50, 131)])
def test_a_product_is_numpys(rows, columns, width, monkeypatch):
    rng = np.random.default_rng(rows)
    matrix = rng.standard_normal((rows, columns), np.float32) * (rng.random((rows, columns)) < 0.7)
    x, scales = rng.random((columns, width), np.float32), rng.random(rows, np.float32)

    def product():
        out = np.ones((width, rows), np.float32)
        assert SparseMatrix(matrix, scales).add_product(x, out, StopMonitor())
        return out

    expected = 1 + (scales[:, None] * matrix @ x).T
    assert on_every_path(product, monkeypatch) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("n", [1, 7, 32, 75])
def test_softening_is_sinkhorns_balancing(n, monkeypatch):
    gains, bias = np.random.default_rng(n).standard_normal((2, n, n), np.float32)

    def softened():
        point, prices = np.full((n, n), 1 / n, np.float32), np.zeros(n, np.float32)
        assert soften(point, gains.copy(), prices, 3, bias, 0.5, 6, StopMonitor())
        return point

    shares = 2.0 ** (3 * gains + 0.5 * bias)
    for _ in range(6):
        shares /= shares.sum(axis=1, keepdims=True)
        shares /= shares.sum(axis=0)
    assert on_every_path(softened, monkeypatch) == pytest.approx((shares + 1 / n) / 2, rel=1e-3)


def test_an_array_of_another_shape_or_type_is_refused():
    matrix, square = SparseMatrix(np.eye(3, dtype=np.float32)), np.zeros((3, 3), np.float32)
    for wrong in np.zeros((3, 3)), square[:2], square.T:
        with pytest.raises(ValueError, match="contiguous 32-bit floats"):
            matrix.add_product(square, wrong, StopMonitor())
