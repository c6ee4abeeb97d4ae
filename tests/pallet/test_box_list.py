import pytest

from qapbench.core.errors import InputError
from qapbench.pallet.problem import PALLET

EXPECTED = [("Café", "120x80:26.5x15"), ("Tea", "120x80:35x12")]


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "boxes.csv").write_bytes(text.encode(encoding))
        return str(tmp_path / "boxes.csv")

    return write


def read(spec):
    assert PALLET.recognises(spec)
    return [(instance.name, instance.spec) for instance in PALLET.instances(spec)]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,length,width\nCafé,26.5,15\nTea,35,12\n", "utf-8"),
        (
            "Our boxes;;\r\n\r\nSKU;Width (cm);Length (cm)\r\nCafé;15;26,5\r\n;;\r\nTea;12;35",
            "utf-8-sig",
        ),
        ("product\tL\tW\tH\nCafé\t26.5\t15\t9\nTea\t35\t12\t9\n", "utf-16"),
        ("name,box\nCafé,26.5 x 15\nTea,35×12\n", "utf-8"),
        ("name,length,width\nCafé,26.5,15\nTea,35,12\nTotal,61.5,27\n", "utf-8"),
        ("name;box\nCafé;26,5 x 15\nTea;35x12\n", "utf-8"),
    ],
)
def test_boxes_for_one_pallet(write, text, encoding):
    assert read(f"120x80:{write(text, encoding)}") == EXPECTED


def test_rows_may_name_their_pallets(write):
    assert read(write("name,pallet,box\nCafé,120x80,26.5x15\nTea,120x80,35x12")) == EXPECTED
    assert read(write("pallet_length,pallet_width,box_length,box_width\n9,8,3,2")) == [
        ("9x8:3x2",) * 2
    ]


def test_a_row_overrides_the_options(write):
    path = write("name,length,width,height,weight,overhang\nA,3,2,1,4,\nA,3,2,1,5,0\n")
    assert read(f"9x8x7:{path}:overhang=1:max_weight=50") == [
        ("A", "9x8x7:3x2x1:overhang=1:box_weight=4:max_weight=50"),
        ("A (row 3)", "9x8x7:3x2x1:box_weight=5:max_weight=50"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "0,1\n1,0",
        ",Box,Pallet\nBox,0,1\nPallet,1,0",
        ",L,W\nL,0,1\nW,1,0",
        ",length,width\nlength,0,1\nwidth,1,0",
    ],
)
def test_a_matrix_is_no_list_of_boxes(write, text):
    assert not PALLET.recognises(write(text))


@pytest.mark.parametrize(
    ("pallet", "text", "cause"),
    [
        ("", "length,width\n3,2", "row 2: no pallet"),
        ("9x9:", "length,width\n3,2\n3,two", "row 3: box_width: 'two' is not a number"),
        ("9x9:", "length,width\n3,", "row 2: box_width: the cell is empty"),
        ("9x9:", "length;width\n1,200;2", "ambiguous"),
        ("9x9:", "length,width\n0,2", "row 2: box length must be positive"),
        ("9x9:", "length (mm),width (cm)\n3,2", "mixes cm and mm"),
        ("9x9:", "length,width,length,width\n9,9,3,2", "two columns"),
        ("9x9:", "length,width\n3,5,2", "row 2: it has more cells"),
        ("9x9:", "length,width,height\n3,2", "row 2: it has fewer cells"),
        ("9x9:", "length,width\n", "no boxes"),
        ("9x9:", "3,2\n", "no header"),
    ],
)
def test_faults_name_their_place(write, pallet, text, cause):
    with pytest.raises(InputError, match=cause):
        PALLET.instances(pallet + write(text))
