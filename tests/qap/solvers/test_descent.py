import pytest

from qapbench import solve
from tests.reference import SHAPES, deltas, random_instance, swapped


def plain_descent(instance, p, improvement):
    last = (0, 0)
    while improving := {uv: d for uv, d in deltas(instance, p).items() if d < 0}:
        if improvement == "best":
            last = min(improving, key=improving.get)
        else:
            last = min(improving, key=lambda uv, last=last: (uv <= last, uv))
        p = swapped(p, *last)
    return p


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("improvement", ["best", "first"])
@pytest.mark.parametrize("shape", SHAPES)
def test_it_ends_where_a_plain_descent_does(shape, improvement):
    instance, start = random_instance(1, 18, shape, high=4), list(range(18))
    result = solve(instance, "descent", start=start, starts=1, improvement=improvement)
    assert result.permutation.tolist() == plain_descent(instance, start, improvement)
    assert result.iterations == 1
