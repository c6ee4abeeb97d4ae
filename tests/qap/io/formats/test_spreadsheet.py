import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from qapbench.core.errors import InputError
from qapbench.qap.data.instance import Instance
from qapbench.qap.io.load import load
from tests.qap.io.formats.forms import csv_text, grid, pick, plant, save, write_workbook

FLOW = [[0, 1200, 2.5], [7, 0, 0], [0, 3, 0]]
DISTANCE = [[0, 4, 5], [4, 0, 6], [5, 6, 0]]
FLOW_CSV, DISTANCE_CSV = csv_text(FLOW), csv_text(DISTANCE)
CLEAN = Instance(FLOW, DISTANCE).digest


@pytest.fixture
def read(tmp_path):
    def of(flow=FLOW_CSV, distance=DISTANCE_CSV):
        (tmp_path / "f.csv").write_text(flow, encoding="utf-8")
        (tmp_path / "d.csv").write_text(distance, encoding="utf-8")
        return load(f"{tmp_path}/f.csv+{tmp_path}/d.csv")

    return of


@pytest.mark.parametrize("labels", ["both", "numbers", "rows", "columns", "none"])
def test_any_form_gives_the_same_instance(tmp_path, labels):
    """Empty cells without full labels can be ambiguous. That may be refused, but never misread."""
    refusals = []
    for seed in range(100):
        rng = np.random.default_rng(seed)
        n = rng.integers(3, 9)
        flow, distance = plant(rng, rng.integers(3, n + 1), n)
        style = {"labels": labels, "blank_zeros": rng.random() < 0.5, "gaps": rng.random() < 0.3}
        flows, facilities = grid(rng, flow, **style)
        distances, locations = grid(rng, distance, triangle=rng.random() < 0.4, **style)
        if seed % 5:
            marks = pick(rng, [",.", ";,", ";.", "\t,"])
            spec = str(save(rng, tmp_path / "a.csv", csv_text(flows, *marks)))
            spec += f"+{save(rng, tmp_path / 'b.csv', csv_text(distances, *marks))}"
        else:
            spec = write_workbook(tmp_path / "a.xlsx", one=flows, two=distances)
        try:
            instance = load(spec)
        except InputError as error:
            refusals.append(style["blank_zeros"] and "two ways" in str(error))
            continue
        assert instance.digest == Instance(flow, distance).digest, seed
        assert (instance.facility_names, instance.location_names) == (facilities, locations), seed
    assert all(refusals)
    assert len(refusals) <= (0 if labels in ("both", "numbers") else 5)


@pytest.mark.parametrize(
    "flow",
    [
        "sep=;\n0;1.200;2,5\n7;0;0\n0;3;0",
        '0,"1,200",2.5\n7,-,-\n-,3,0',
        "0  1200 2.5\n7 0 0\n 0 3 0 \n",
        "Exported,2024-05-01\nRows,3\n\n0,1200,2.5,\n7,0,0,\n0,3,0,\n,,,\nSource: ERP\n",
        ",,To\n,,a ,B,c,Notes\nFrom,A,,1200,2.5,new\n,B,7\n,C,,3\n",
        ",A,B,C,Total\nA,0,1200,2.5,1202.5\nB,7,0,0,7\nC,0,3,0,3\nTotal,7,1203,2.5,1212.5",
        ",1200,2.5\n7,,0\n0,3",
        "C,B,A,\n2.5,1200,0,A\n0,0,7,B\n0,3,0,C",
        pd.DataFrame(FLOW).to_csv(),
        pd.DataFrame(FLOW).to_csv(index=False),
        pd.DataFrame(FLOW).to_csv(header=False),
    ],
)
def test_forms_of_one_flow_table(read, flow):
    assert read(flow).digest == CLEAN


@pytest.mark.parametrize("distance", ["0\n4,0\n5,6,0", ",4,5\n,,6\n", ",X,Y,Z\nX\nY,4\nZ,5,6"])
def test_a_triangle_of_distances_is_mirrored(read, distance):
    assert read(distance=distance).digest == CLEAN


def test_written_zeros_and_a_triangle_of_flows_are_not_mirrored(read, caplog):
    instance = read("0,1,2\n,0,3\n,,0", "0,4,5\n0,0,6\n0,0,0")
    assert not np.tril(instance.flow + instance.distance).any()
    assert "one triangle of the distances is all zeros" in caplog.text


@pytest.mark.parametrize(
    ("flow", "cause"),
    [
        (",A,B\nA,0,ten\nB,1,0", r"row 2, column 3 \(cell C2\): 'ten' is not a number"),
        ("0,1\n\nNaN,0", r"row 3, column 1 \(cell A3\): 'NaN' is not a finite number"),
        ("0;1,200\n3;0", r"cell B1\): '1,200' is ambiguous"),
        (",A,B\nA,0,1\nC,1,0", "labels do not match: 'C' only in the rows; 'B' only in the col"),
        (",A,B\nX,0,1\nY,1,0", "labels do not match"),
        (",A,A\nA,0,1\nA,1,0", "'A' appears 2 times"),
        (",A,B\nA,0,1,9\nB,1,0", r"cell D2\): this number is in a column without a label"),
        (",A,B\nA,0,1\n,1,0", r"cell A3\): this row has numbers but no label"),
        (",A,B,C\nA,0,1,2\nB,1,3\nC,2,3,0", "row 3: too few numbers"),
        ("0,1,2\n1,0\n2,3,0", "row 2: too few numbers"),
        (",A,B,C\nA,,1,\nB,,3\nC,2,,", "row 3: too few numbers"),
        ("n/a,9,4\n9,0,2\n4,2,0", r"cell A1\): 'n/a' is not a number"),
        (",ten,2\n1,,\n,3,", r"cell B1\): 'ten' is not a number"),
        ("0,1,2\n1,0,3\n", "square, but has 2 rows and 3 columns"),
        (",10,20,30\n10,,1,2\n20,1,,3\n30,2,3,", "two ways, as labels or as numbers"),
        ("0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0", "more facilities than locations"),
        (f"0,{2**53 + 1}\n1,0", r"cell B1\).*too large"),
        ("A,B\n", "no numbers"),
        ("1," * 5000 + "1\n", "row 1: with 5001 columns, n is above the limit of 5,000"),
    ],
    ids=range(19),
)
def test_a_bad_table_is_refused_with_place_and_cause(read, flow, cause):
    with pytest.raises(InputError, match=rf"f\.csv.*{cause}"):
        read(flow)


def test_a_forgotten_distance_is_not_zero(read):
    with pytest.raises(InputError, match=r"d\.csv.*cell C1\): a distance is missing"):
        read(distance="0,4,\n4,0,6\n,6,0")


def test_random_damage_gives_an_instance_or_a_message(read):
    rng = np.random.default_rng(2)
    outcomes = set()
    for _ in range(400):
        labels = pick(rng, ["both", "numbers", "rows", "columns", "none"])
        rows, _ = grid(rng, np.array(FLOW), labels=labels, blank_zeros=rng.random() < 0.5)
        signs = list(csv_text(rows))
        for at in rng.integers(len(signs), size=rng.integers(1, 6)):
            signs[at] = pick(rng, ["", "", *',,\n";x1-. '])
        try:
            outcomes.add(type(read("".join(signs))))
        except InputError as error:
            outcomes.add("f.csv" in str(error))
    assert outcomes == {Instance, True}


def test_sheets_are_known_by_name_or_else_by_order(tmp_path):
    path, notes = tmp_path / "plant.xlsx", [["Measured in May"]]
    assert load(write_workbook(path, Distances=DISTANCE, x=FLOW, Flow=FLOW)).digest == CLEAN
    assert load(write_workbook(path, notes=notes, a=FLOW, b=DISTANCE)).digest == CLEAN
    with pytest.raises(InputError, match="two tables are needed, but found 'a', 'b', 'c'"):
        load(write_workbook(path, a=FLOW, b=DISTANCE, c=FLOW))


def test_a_stored_number_is_never_ambiguous(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", a=[[0, 1.234], ["2,5", 0]], b=DISTANCE)
    assert load(path).flow[:2, :2].tolist() == [[0, 1.234], [2.5, 0]]


def test_a_formula_counts_by_its_stored_result(tmp_path):
    flow = [FLOW[0], ["=3+4", 0, 0], FLOW[2]]
    path = write_workbook(tmp_path / "a.xlsx", flow=flow, distance=DISTANCE)
    with pytest.raises(InputError, match=r"sheet 'flow'.*cell A2\): the formula has no stored"):
        load(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"<v />", b"<v></v>")
            new.writestr(name, content.replace(b"<v></v>", b"<v>7</v>"))
    assert load(tmp_path / "b.xlsx").digest == CLEAN


def test_a_damaged_workbook_and_a_lone_csv_file(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", flow=FLOW, distance=DISTANCE)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match=r"a\.xlsx: the workbook is damaged"):
        load(path)
    (tmp_path / "flow.csv").write_text(FLOW_CSV)
    with pytest.raises(InputError, match=r"flow\.csv\+distance\.csv"):
        load(tmp_path / "flow.csv")


def test_an_oversized_sheet_is_refused_before_the_rest_is_parsed(tmp_path):
    """The sheet states no size, and breaks off in damaged XML that a whole reading would meet."""
    book = openpyxl.Workbook(write_only=True)
    book.create_sheet("flow").append([0])
    book.create_sheet("distance").append([None] * 5999 + [1])
    book.save(tmp_path / "whole.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "whole.xlsx") as whole,
        zipfile.ZipFile(tmp_path / "large.xlsx", "w") as large,
    ):
        for name in whole.namelist():
            end = b"<<" if name.endswith("sheet2.xml") else b"</sheetData>"
            large.writestr(name, whole.read(name).replace(b"</sheetData>", end))
    with pytest.raises(InputError, match="sheet 'distance': with 6000 columns, n is above"):
        load(tmp_path / "large.xlsx")
