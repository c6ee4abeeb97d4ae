import gzip
import io
import json

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

import qapbench
from qapbench.core.errors import InputError
from qapbench.files.variables import read_variables

F = np.array([[0, 5, 2], [1, 0, 3], [0, 7, 0]])
CHART = pd.DataFrame(F, [*"ABC"], [*"ABC"])
TRIPS = [["from", "to", "trips"], ["A", "B", "5"], ["B", "C", "2"]]
MARKET = b"%%MatrixMarket matrix coordinate integer general\n"


def written(save, *values, **named):
    save(stream := io.BytesIO(), *values, **named)
    return stream.getvalue()


MATRICES = {
    "npy": written(np.save, np.asfortranarray(F)),
    "npz": written(np.savez_compressed, F),
    "sparse npz": written(sparse.save_npz, sparse.csr_array(F)),
    "mat": written(savemat, {"F": F}, do_compression=True),
    "sparse mat": written(savemat, {"F": sparse.csc_array(F * 1.0)}),
    "mtx": written(mmwrite, F * 1.0),
    "sparse mtx": written(mmwrite, sparse.coo_array(F), comment="Plant"),
    "json": json.dumps(F.tolist(), indent=1).encode(),
    "wide json": json.dumps({"F": F.tolist()}).encode("utf-16"),
}


@pytest.fixture
def read(tmp_path):
    def of(content):
        (tmp_path / "q").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_variables(tmp_path / "q")

    return of


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("kind", MATRICES)
def test_a_matrix_is_read_whole_or_not_at_all(read, kind, pack):
    (variable,) = read(pack(MATRICES[kind]))
    assert variable.value.tolist() == F.tolist()
    with pytest.raises(InputError, match=r"cut short|not valid JSON"):
        read(pack(MATRICES[kind][:-8]))


def test_other_files_are_left_alone(read):
    for content in (
        "",
        "2\n0 1",
        "[2024] plant\n2",
        "[1],[2]\n",
        written(openpyxl.Workbook().save),
    ):
        assert read(content) is None


def test_every_entry_is_accounted_for(read, tmp_path):
    others = {"n": 3, "p": [1, 2, 3], "stack": np.zeros((2, 3, 3)).tolist(), "title": "plant"}
    for content, name in (
        (written(np.savez, **others, F=F), "F"),
        (written(savemat, others | {"data": {"F": F}}), "data.F"),
        (json.dumps(others | {"data": {"F": F.tolist()}}), "data.F"),
    ):
        *rest, matrix = read(content)
        assert [each.name for each in rest if isinstance(each.value, str)] == [*others]
        assert rest[0].value == "a single number"
        assert matrix.origin == f"{tmp_path / 'q'}, variable {name!r}"


def test_nothing_is_unpickled(read):
    assert "not unpacked" in read(written(np.save, F.astype(object)))[0].value


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records"])
def test_pandas_tables(read, orient):
    trips = pd.DataFrame(TRIPS[1:], columns=TRIPS[0]).astype({"trips": int})
    assert read(trips.to_json(orient=orient, lines=orient == "records"))[0].value == TRIPS
    (chart,) = read(CHART.to_json(orient=orient))
    csv = (CHART.T if orient == "columns" else CHART).to_csv(index=orient != "records")
    assert chart.value == [line.split(",") for line in csv.splitlines()]
    assert ("outer keys" in chart.remark) == (orient in ("columns", "index"))


def test_graphs(read):
    graph = nx.Graph([("A", "B", {"weight": 0.1})])
    graph.add_node("C")
    (edges,) = read(json.dumps(nx.node_link_data(graph)))
    assert edges.value == [["source", "target", "weight"], ["A", "B", "0.1"], ["B", "A", "0.1"]]
    assert "both ways" in edges.remark
    assert "'C'" in edges.remark
    assert read(json.dumps(nx.to_dict_of_dicts(graph)))[0].value[1] == ["A", "", "0.1", ""]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"F": [[1]], "F": [[2]]}', "'F' is given twice"),
        ('{"F": [[0, 1], [2]]}', "variable 'F': row 2 has length 1"),
        ("[[0, 1], [null, 0]]", "row 2, column 1: null"),
        ("[[0, NaN], [1, 0]]", "row 1, column 2: nan is not a finite"),
        ('[{"to": "A", "trips": 1}, {"to": "B"}]', "row 3, column 2: null, or nothing"),
        (f"[[0, {2**70}], [1, 0]]", "overflow"),
        (b"MATLAB 7.3 MAT-file".ljust(600), "7.3.*-v7"),
        (MARKET + b"2 2 1\n1 2 2.5\n", "'1 2 2.5' is not a line of integer"),
        (MARKET + b"2 2 2\n1 2 5\n1 2 5\n", "given twice"),
        (MARKET + b"900000 900000 1\n1 2 5\n", "limit of 5,000"),
        (written(sparse.save_npz, sparse.coo_array((10**6, 10**6))), "limit of 5,000"),
        (written(savemat, {"F": sparse.csc_array((10**6, 2))}), "limit of 5,000"),
        (written(np.save, np.zeros((5001, 2)))[:200], "limit of 5,000"),
    ],
    ids=range(13),
)
def test_a_bad_file_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int16])
@pytest.mark.parametrize("member", ["", "#1"])
def test_arrays_take_their_roles_by_name_in_any_width(tmp_path, caplog, kind, member):
    flow, distance = np.arange(16).reshape(4, 4), 9 * np.abs(np.subtract.outer(*[range(4)] * 2))
    np.save(tmp_path / "flow.npy", [flow, flow] if member else flow)
    np.save(tmp_path / "distance.npy", distance.astype(kind))
    instance = qapbench.load(f"{tmp_path}/distance.npy+{tmp_path}/flow.npy{member}")
    assert (instance.digest, caplog.text) == (qapbench.Instance(flow, distance).digest, "")
