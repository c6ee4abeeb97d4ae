import hashlib
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from qapbench import solve
from qapbench.core.errors import InputError
from qapbench.qap.bounds import lower_bound
from qapbench.qap.data.instance import Instance
from qapbench.qap.search.numerics.model import model_of

FLOW = [[0, 5, 2], [1, 0, 3], [4, 7, 0]]
DISTANCE = [[0, 8, 15], [9, 0, 13], [15, 12, 0]]
NAMES = ["press", "paint", "store"]


@pytest.mark.parametrize(
    "form",
    [
        *(
            lambda m, kind=kind: np.array(m, kind)
            for kind in ["u1", ">i4", "u8", "f2", "f4", "g", "c16", "O"]
        ),
        np.asfortranarray,
        lambda m: np.array(m).repeat(2, axis=1)[:, ::2],
        lambda m: tuple(map(np.array, m)),
        lambda m: [list(map(Fraction, m[0])), list(map(Decimal, m[1])), m[2]],
        lambda m: -np.negative(m, dtype=float),
        np.ma.array,
        sparse.csr_matrix,
        sparse.coo_array,
        pd.DataFrame,
        lambda m: pd.DataFrame(m, dtype="Int64"),
        lambda m: pd.DataFrame(m)[[2, 0, 1]],
        lambda m: pd.DataFrame(m, index=NAMES, columns=NAMES)[NAMES[::-1]],
        lambda m: pd.DataFrame(m, columns=NAMES),
    ],
)
def test_every_form_gives_the_same_instance(form):
    instance = Instance(form(FLOW), form(DISTANCE))
    assert (instance.flow.tolist(), instance.distance.tolist()) == (FLOW, DISTANCE)
    assert instance.flow.dtype == np.int64
    assert instance.flow.flags.c_contiguous
    assert instance.digest == Instance(FLOW, DISTANCE).digest


@pytest.mark.parametrize("seed", range(20))
def test_cost_is_the_plain_sum(seed):
    rng = np.random.default_rng(seed)
    n = seed // 2 + 1
    m = rng.integers(1, n + 1)
    shapes = [(m, m), (n, n), (m, n)]
    flow, distance, linear = (rng.integers(-(10**8), 10**8, shape).tolist() for shape in shapes)
    p = rng.permutation(n).tolist()
    expected = sum(flow[i][j] * distance[p[i]][p[j]] for i in range(m) for j in range(m))
    expected += sum(linear[i][p[i]] for i in range(m))
    instance = Instance(flow, distance, linear)
    assert (instance.facilities, instance.n, instance.linear.shape) == (m, n, (n, n))
    assert instance.cost(p[:m]) == instance.cost(p) == expected
    assert type(instance.cost(p)) is int


def test_floats_stay_floats_unless_whole_and_safe():
    assert Instance([[0, 0.5], [1, 0]], [[0, 3], [5, 0]]).cost([0, 1]) == 6.5
    large = Instance([[0, 1e10], [0, 0]], [[0, 1e10], [0, 0]])
    assert (large.flow.dtype, large.cost([0, 1])) == (np.float64, 1e20)


def test_labels_give_names_and_order_the_linear_term():
    flow = pd.DataFrame([[0, 1], [2, 0]], index=["a", "b"], columns=["a", "b"])
    distance = pd.DataFrame(DISTANCE, index=NAMES, columns=NAMES)
    linear = pd.DataFrame([[6, 5, 4], [3, 2, 1]], index=["b", "a"], columns=NAMES[::-1])
    instance = Instance(flow, distance, linear)
    assert (instance.facility_names, instance.location_names) == (("a", "b"), tuple(NAMES))
    assert instance.linear.tolist() == [[1, 2, 3], [4, 5, 6], [0, 0, 0]]
    assert Instance(pd.DataFrame(FLOW), DISTANCE).facility_names is None


def test_it_keeps_read_only_copies_even_through_pickling():
    flow = np.array(FLOW)
    instance = Instance(flow, DISTANCE, name="plant", best_known=np.int64(7), facility_names=NAMES)
    flow[0, 1] = 99
    for each in (instance, pickle.loads(pickle.dumps(instance))):
        assert each.flow.tolist() == FLOW
        assert not each.flow.flags.writeable
        assert each.facility_names == tuple(NAMES)
        assert repr(each) == "<Instance 'plant', n=3, int64, best_known=7>"


def test_the_digest_tells_contents_apart():
    padded = [[0, 5, 0], [1, 0, 0], [0, 0, 0]]
    contents = [(FLOW, DISTANCE), (DISTANCE, FLOW), (FLOW, DISTANCE, FLOW), (padded, DISTANCE)]
    contents.append(([[0, 5], [1, 0]], DISTANCE))
    assert len({Instance(*matrices).digest for matrices in contents}) == len(contents)


@pytest.mark.parametrize(
    ("flow", "cause"),
    [
        ([], "flow is empty"),
        (None, "must be a matrix, not NoneType"),
        ([1, 2, 3], r"shape \(3,\)"),
        (np.zeros((2, 2, 2)), r"shape \(2, 2, 2\)"),
        ([[0, 1], [1]], r"flow\[1\] has 1 entries"),
        ([[0, 1, 2], [1, 0, 3]], "square, but is 2 by 3"),
        (np.ones((4, 4)), "more facilities than locations"),
        ([[0, "1"], [1, 0]], r"flow\[0, 1\] is '1'"),
        ([[0, 1], [None, 0]], r"flow\[1, 0\] is None"),
        ([[0, 1], [np.nan, 0]], r"flow\[1, 0\] is NaN"),
        ([[0, np.inf], [1, 0]], r"flow\[0, 1\] is infinite"),
        (np.ma.masked_equal(FLOW, 7), r"flow\[2, 1\] is NaN"),
        (np.array([[0, 1j], [1, 0]]), "not a real number"),
        ([[0, 2**58], [2**58, 0]], "overflow 64 bits"),
        ([[-1, 2**63], [1, 0]], "overflow 64 bits"),
        ([[0.5, 10**400], [1, 0]], "overflow 64 bits"),
        (np.full((2, 2), 2**63, np.uint64), "overflow 64 bits"),
        (np.full((2, 2), -(2**63)), "overflow 64 bits"),
        (np.full((2, 2), 1e308), "overflow 64 bits"),
        (np.broadcast_to(1, (10**6, 10**6)), "limit of 5,000"),
        (sparse.coo_array((10**6, 10**6)), "limit of 5,000"),
        (pd.DataFrame(FLOW, list("abc"), list("abd")), "'c' only in the rows; 'd' only in the col"),
        (pd.DataFrame(FLOW, list("aab"), list("aab")), "'a' appears 2 times"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(flow, cause):
    with pytest.raises(InputError, match=cause):
        Instance(flow, DISTANCE)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"linear": [[1, 2]]}, "linear must be 3 by 3"),
        ({"best_known": "578"}, "best_known must be a finite number"),
        ({"location_names": ["a"]}, "1 names, for 3 rows"),
    ],
)
def test_bad_keywords(keywords, cause):
    with pytest.raises(InputError, match=cause):
        Instance(FLOW, DISTANCE, **keywords)


@pytest.mark.parametrize(
    ("permutation", "cause"),
    [
        ([0, 1], "2 entries, for 3 facilities"),
        ([1, 2, 3], "holds 3, but locations are 0-based"),
        ([0, 1, -1], "holds -1"),
        ([0, 1, 1], "location 1 more than once"),
        ([0, 1, 1.5], "not a whole number"),
        ([0, 1, np.nan], "not a whole number"),
        (["0", "1", "2"], "not a whole number"),
        ([[0], [1, 2]], "flat list"),
        (None, "shape"),
    ],
)
def test_cost_refuses_what_is_no_permutation(permutation, cause):
    with pytest.raises(InputError, match=cause):
        Instance(FLOW, DISTANCE).cost(permutation)


@pytest.mark.parametrize("high", [100, 30_000, 10**6])
def test_a_large_instance_in_few_bits_behaves_as_in_64(high):
    flow, distance = np.random.default_rng(0).integers(-high, high, (2, 520, 520))
    instance, p = Instance(flow, distance), np.random.default_rng(1).permutation(520)
    assert len(pickle.dumps(instance)) < 9 * 520**2
    content = b"520 520 i" + flow.astype("<i8").tobytes() + distance.astype("<i8").tobytes()
    assert instance.digest == hashlib.sha256(content).hexdigest()
    expected = (flow * distance[np.ix_(p, p)]).sum()
    assert instance.cost(p) == model_of(instance).cost(p) == expected
    assert lower_bound(instance) < solve(instance, iterations=3, fixed={0: 1}).cost
    assert instance.flow.dtype == np.int64
    assert (instance.distance == distance).all()
