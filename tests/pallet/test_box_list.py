import re
from itertools import product
from threading import Event

import numpy as np
import openpyxl
import pytest

from qapbench.core.errors import InputError
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Reference, Trial
from qapbench.core.stop import Stop
from qapbench.pallet import solve
from qapbench.pallet.problem import PALLET
from tests.qap.io.formats.forms import rows_of, write_workbook
from tests.release.user import command

EXPECTED = [("Café", "120x80:26.5x15"), ("Tea", "120x80:35x12")]


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "boxes.csv").write_bytes(text.encode(encoding))
        return str(tmp_path / "boxes.csv")

    return write


def read(spec):
    assert PALLET.recognises(spec)
    return [(instance.name, instance.spec) for instance in PALLET.instances(spec, {})]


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
        ("9x9:", "length,width\n3,two", "row 2: box_width: 'two' is not a number"),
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
        PALLET.instances(pallet + write(text), {})


def count(spec):
    (instance,) = PALLET.instances(spec, {})[:1]
    return PALLET.run(
        instance,
        PALLET.strategies.resolve(Reference("auto")),
        Trial({}, Stop(), 0),
        Event(),
        Incumbent(),
    )


@pytest.mark.parametrize(
    ("entry", "text", "boxes", "said"),
    [
        ("1200x800x1650:{}", "name,length,width,height,this side up\nBeer,405,270,235,yes", 42, ""),
        ("1200x800x1650:{}:upright=true", "l,w,h,upright\n405,270,235,no", 56, "overrides upright"),
        (
            "1200x800x1650:{}",
            "SKU,Length,Width,Height,Pallet\nA,400,300,200,1200x1000",
            80,
            "own pallet",
        ),
        (
            "120x80x100:{}:max_weight=700",
            "l,w,h,weight,max_weight\n40,30,20,2,10",
            5,
            "max_weight=700",
        ),
        ("1200x800x1650:{}", "Artikel;Länge;Breite;Höhe;Gewicht\nA;400;300;200;12,5", 64, ""),
        ("1200x800x1650:{}", "Réf;Longueur du colis;Largeur;Hauteur\nA;400;300;200", 64, ""),
        (
            "48x40x54:{}",
            "Item No,Case Length,Case Width,Case Height,Unit Length\n1,12,10,8,3",
            108,
            "Unit",
        ),
        ("48x40x54:{}", "SKU,Length (inches),Width (inches),Height (inches)\nA,12,10,8", 108, ""),
        ("48x40x54:{}:max_weight=150", "L,W,H,Net Weight,Gross Weight\n12,10,8,1,15", 10, "Net"),
        ("120x80x100:{}", "name,length,width,depth\nTea,40,30,20", 40, "as the box's height"),
        (
            "1200x800x1650:{}",
            "l,w,Empty pallet height,h,Vertical gap\n400,300,144,200,5",
            64,
            "gap",
        ),
        ("120x80x100:{}:max_weight=150", "L,Breadth,H,N.W.,G.W. (kg)\n40,30,20,1,15", 10, "N.W."),
        ("120x80x20:{}", "L,W,H,Keep vertical\n20,10,15,yes", 48, ""),
        ("{}", "L,W,Pallet length (millimetres),Pallet width (mm)\n400,300,1200,800", 8, ""),
        ("120x80x100:{}", "Length,Width,Height (vertical)\n40,30,20", 40, ""),
        ("48x40x54:{}", "SKU,L,W,H\nA,15 3/4,11½,9-1/4", 57, ""),
    ],
)
def test_lists_as_people_keep_them(write, entry, text, boxes, said, caplog):
    assert count(entry.format(write(text))).columns["count"] == boxes
    assert said in caplog.text


def test_a_list_in_a_workbook(tmp_path):
    rows = [["Our boxes"], ["name", "length", "width", "height"], ["Soap", 400, 300.0, 200]]
    path = write_workbook(tmp_path / "boxes.xlsx", boxes=rows)
    assert count(f"1200x800x1650:{path}").columns["count"] == 64


def test_a_total_is_known_by_its_sums(write):
    path = write("name,l,w\nA,3,2\nB,4,2\nC,5,1\nRazem,12,5")
    assert [name for name, _ in read(f"9x9:{path}")] == ["A", "B", "C"]


def test_at_an_equal_count_boxes_are_not_tipped():
    heavy = count("1200x800x1650:333x333x95:box_weight=18:max_weight=1000")
    assert (heavy.columns["count"], re.findall(r"\*(\d+):", heavy.solution)) == (55, ["95", "95"])
    rng = np.random.default_rng(0)
    for box, room in zip(
        rng.integers(2, 7, (40, 3)).tolist(), rng.integers(7, 25, 40).tolist(), strict=True
    ):
        layer = {up: solve((12, 10), np.delete(box, box.index(up))).count for up in box}
        stacks = product(*(range(room // up + 1) for up in layer))
        fitting = (dict(zip(layer, s, strict=True)) for s in stacks if np.dot(s, [*layer]) <= room)
        best = max((sum(layer[up] * s[up] for up in s), layer[box[2]] * s[box[2]]) for s in fitting)
        boxes = solve((12, 10, room), box).boxes
        assert (len(boxes), sum(placed[5] == box[2] for placed in boxes)) == best


def test_upright_and_a_sixth_in_python():
    assert solve((1200, 800, 1650), (405, 270, 235), upright=True).count == 42
    assert solve((100, 40), (100 / 6, 40)).count == 6


def test_grams_are_not_compared_with_kilograms(write):
    path = write("L,W,H,Weight (g) per case,max_weight (kg)\n40,30,20,200,400")
    with pytest.raises(ValueError, match="mixes g and kg"):
        count(f"120x80x100:{path}")


A_AND_B = "A,400,300,200\nB,600,400,250\n"
HEADER = "SKU,Length,Width,Height"


def counts(path, options="", **keys):
    boxes = PALLET.instances(f"1200x800x1000:{path}:upright=true{options}", {"read": keys})
    return {box.name: count(box.spec).columns["count"] for box in boxes}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{HEADER},Unit\nA,400,300,200,mm\nB,60,40,25,cm", "'cm' are converted to mm"),
        ("SKU,Length (cm),Width (cm),Height (cm)\nA,40,30,20\nB,60,40,25", "converted to mm"),
        (f"{HEADER}\n,m,m,m\nA,0.4,0.3,0.2\nB,0.6,0.4,0.25", "'m' are converted to mm"),
        ("SKU,Carton size\nA,40 x 30 x 20 cm\nB,600*400*250 mm", "converted to mm"),
        (f"List\nUpdated,2025-02-03\n\n{HEADER}\n" + A_AND_B.replace("0,", "0 mm,"), "'Updated'"),
        (f"{HEADER}\nPolish,1,1,1\n{A_AND_B}", "row 2 ('Polish'), which has no load"),
        (
            f"{HEADER}\n{A_AND_B}C,11½,two,3\nD,1,5,2,3",
            "row 5 ('D'), which has no load: it has more",
        ),
        (f"{HEADER}\nDry goods,,,\n{A_AND_B}Chilled,,,", "rows 2 and 5 ('Dry goods', ...)"),
        (f"{HEADER},Volume\nA,400,300,200,24\nB,600,400,250,60\n,,,,0", "row 4 ('0'), with no box"),
        (f"{HEADER}\n{A_AND_B}Subtotal,1000,700,450", "the totals in row 4"),
        (f"{HEADER},Pallet height\n" + A_AND_B.replace("\n", ",144\n"), "too low for a load"),
        (f"{HEADER},Weight\nA,400,300,200,NULL\nB,600,400,250,9", ""),
        ("SKU,Carton size (mm),,,Weight\n,L,W,H,\n" + A_AND_B.replace("\n", ",9\n"), ""),
        (
            f"{HEADER},Carton Length,Carton Width,Carton Height\n"
            "A,100,75,50,400,300,200\nB,1,1,1,600,400,250",
            "left out the columns 'Length', 'Width', 'Height'",
        ),
        (f"All sizes in cm\n{HEADER}\nA,40,30,20\nB,60,40,25", "converted to mm"),
        (f"{HEADER}\nA,400,300,200\nX,1,1,1\n,,,\nC,tbd,,\nB,600,400,250", "row 5 ('C')"),
        (f"{HEADER},Order qty,Order unit\n" + A_AND_B.replace("\n", ",50,M\n"), "'Order unit'"),
        (f"{HEADER},Gross weight,Unit\nA,40,30,20,5,cm\nB,60,40,25,7,cm", "converted to mm"),
        (
            "SKU,Item L,Item UOM,Case L,Case W,Case H,Case UOM\n"
            "A,9,cm,400,300,200,mm\nB,9,cm,600,400,250,mm",
            "'Item UOM'",
        ),
        (
            '{"unit": "mm", "boxes": ['
            '{"id": "A", "box": {"length": 400, "width": 300, "height": 200}},'
            '{"id": "B", "box": {"length": 600, "width": 400, "height": 250}}]}',
            "'unit'",
        ),
    ],
    ids=range(20),
)
def test_odd_rows_units_and_headings_give_the_same_loads(write, text, said, caplog):
    assert counts(write(text)) == {"A": 40, "B": 16}
    assert said in caplog.text if said else not caplog.text


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    rows = rows_of(f"{HEADER},Unit,Upright\nA,40,30,20,cm,yes\nB,60,40,25,,")
    sheets = {"Pallet plan": rows, "Products": rows_of(f"{HEADER}\nC,100,75,50")}
    book = openpyxl.load_workbook(path := write_workbook(tmp_path / "a.xlsx", **sheets))
    for cells in ("E2:E3", "F2:F3"):
        book["Pallet plan"].merge_cells(cells)
    book.save(path)
    assert read(f"1200x800x1000:{path}")[1] == ("B", "1200x800x1000:600x400x250:upright=true")


def test_units_that_the_entry_may_not_share_are_remarked(write, caplog):
    path = write("L (in),W (in),H (in),Weight (g)\n16,12,8,450")
    read(f"120x80x100:{path}:max_weight=1000")
    assert "in inches, which is an unlikely unit" in caplog.text
    assert "max_weight is taken to be in grams" in caplog.text


def test_sheets_and_number_formats(tmp_path):
    rows = rows_of(f"{HEADER}\nA,400,300,200\nB,60,40,25")
    pallets = rows_of("Name,Length,Width,Height\nEuro,1200,800,144")
    book = openpyxl.load_workbook(
        path := write_workbook(tmp_path / "a.xlsx", Pallets=pallets, Cartons=rows)
    )
    for row, unit in ((2, "mm"), (3, "cm")):
        for cell in book["Cartons"][row][1:]:
            cell.number_format = f'0" {unit}"'
    book.save(path)
    assert counts(path) == {"A": 40, "B": 16}
    assert counts(path, boxes="Pallets") == {"Euro": 6}
    assert counts(path, where={"SKU": "B"}) == {"B": 16}


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("400,300,200,4240", "one box outweighs max_weight"),
        ("4000,3000,2000,4", "does not fit"),
        ("40,30,20,0.01", "over 5,000 boxes"),
    ],
)
def test_a_count_of_nothing_or_an_absurd_one_is_remarked_in_the_report(write, row, said, tmp_path):
    path = write(f"Length,Width,Height,Weight\n{row}")
    entry = f"instances=1200x800x1000:{path}:max_weight=1000:upright=true"
    assert said in command(f"task=read {entry}")[1]
    if "4240" in row:
        assert command(f"{entry} jobs=1 output={tmp_path}/out")[0] == 0
        assert said in " ".join(command(f"task=report output={tmp_path}/out")[1].split())


@pytest.mark.parametrize(
    ("pallet", "text", "boxes"),
    [
        ("1203x235", "name,length (cm),width (cm)\nA,40,30", ["40x30"]),
        ("240x160", "name,length (mm),width (mm)\nA,40,30", ["40x30"]),
        (
            "1200x800",
            "name,length,width,size\nMax,400,300,M\nMin,260,150,M",
            ["400x300", "260x150"],
        ),
        ("1200x800", "name,length,width\nA,40 cm,30\nB,260,150", ["400x300", "260x150"]),
        (
            "1200x800",
            "name,length,width\nA,400,300\nB,200,100\nMean,300,200",
            ["400x300", "200x100"],
        ),
        ("1200x800", "Dimensions (in mm)\nlength,width\n400,300", ["400x300"]),
        ("1200x800", "Boxes (in stock)\nlength,width\n400,300", ["400x300"]),
        ("1200x800", "length (cm),width (cm),overhang\n41,30,20", ["410x300:overhang=20"]),
        ("1200x800", '[{"name": "A", "length": 400, "width": 300}]', ["400x300"]),
    ],
)
def test_only_what_must_be_is_converted_or_left_out(write, pallet, text, boxes):
    assert [spec for _, spec in read(f"{pallet}:{write(text)}")] == [f"{pallet}:{b}" for b in boxes]
