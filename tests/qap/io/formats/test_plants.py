"""The forms in which planners hold a plant. The clean one costs 1000."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from qapbench import Instance, load, solve
from tests.qap.io.formats.forms import (
    csv_text,
    edited,
    pick,
    rows_of,
    save,
    write_ods,
    write_workbook,
    write_xls,
)

FLOW = "x,Cut,Paint,Weld\nCut,0,0,50\nPaint,5,0,0\nWeld,0,40,0\n"
BAYS = "m,A,B,C,D\nA,0,10,20,30\nB,10,0,10,20\nC,20,10,0,10\nD,30,20,10,0\n"
NUMBERS, LINE = "0 5 1\n2 0 7\n3 4 0\n", "0 10 20\n10 0 10\n20 10 0\n"
TRIPS = {("Cut", "Weld"): 50, ("Paint", "Cut"): 5, ("Weld", "Paint"): 40}
LIST = "from,to,{}\nCut,Weld,50\nWeld,Paint,40\nPaint,Cut,5\n"
MOVES = [pair for pair, trips in TRIPS.items() for _ in range(trips)]
LOG = "".join(f"{a},{b},{number}\n" for number, (a, b) in enumerate(MOVES, 1001))
TOTALS = "x,Cut,Paint,Weld,{0}\nCut,0,0,50,50\nPaint,5,0,0,5\nWeld,0,40,0,40\n{1},5,40,50,{2}\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(flow=FLOW, distance=BAYS, **keywords):
    Path("f.csv").write_text(flow, encoding="utf-8")
    Path("d.csv").write_text(distance, encoding="utf-8")
    return load("f.csv+d.csv", **keywords)


def least(instance):
    return solve(instance, "exact").cost


def by_name(matrix, names):
    return {(names[i], names[j]): matrix[i, j] for i, j in np.argwhere(matrix)}


@pytest.mark.parametrize(
    ("flow", "said"),
    [
        (TOTALS.format("Total général", "Total général", 95), "totals 'Total général'"),
        (TOTALS.format("All", "All", 95), "totals 'All'"),
        (TOTALS.format("Total out", "Total in", 95), "totals 'Total in', 'Total out'"),
        (TOTALS.format("Out", "In", ""), "totals 'In', 'Out'"),
        (TOTALS.format("Sum", "Sum", 7), "totals 'Sum'"),
        ("x,Σ,Cut,Paint,Weld\nΣ,95,5,40,50\nCut,50,0,0,50\nPaint,5,5,0,0\nWeld,40,0,40,0", "'Σ'"),
        (
            "x,Cut,Paint,Both,Weld\nCut,0,0,0,50\nPaint,5,0,5,0\nBoth,5,0,5,50\nWeld,0,40,40,0",
            "'Both'",
        ),
        ("x,Area m2,Cut,Paint,Weld\nCut,200,0,0,50\nPaint,150,5,0,0\nWeld,300,0,40,0", "'Area m2'"),
        (FLOW + "Mitarbeiter,3,4,2", "left out 'Mitarbeiter'"),
        ("Week,12\n" + FLOW, "outside its table, at A1:B1 ('Week', '12')"),
        ("x,Cut,Paint,Weld\nCut,X,0,50\nPaint,5,X,0\nWeld,0,40,X", "3 departments"),
        ("No,Department,1,2,3\n1,Cut,0,0,50\n2,Paint,5,0,0\n3,Weld,0,40,0", "a matrix"),
        ("from,to,trips\nCut,Weld,20\nWeld,Paint,40\nPaint,Cut,5\ncut,Weld,30", "by 'trips'"),
        ("Cut,Weld,50\nWeld,Paint,40\nPaint,Cut,5", "a from-to list of 3 rows"),
        (
            "Nr;Von;Nach;kg;Fahrten\n1;Cut;Weld;7;50\n2;Weld;Paint;8;40\n3;Paint;Cut;9;5",
            "'Nr', 'kg'",
        ),
        ("z,do,ile\nCut,Weld,50\nWeld,Paint,40\nPaint,Cut,5\nRazem,,95", "the total in row 5"),
        (
            "Start time,From,To,Trips\n8:00,Cut,Weld,50\n9:00,Weld,Paint,40\n9:30,Paint,Cut,5",
            "'From'",
        ),
        ("from,to,n\nCut,Weld,50\nWeld,Paint,40\nPaint,Cut,5\nAll,All,95", "totals 'All'"),
        ("from,to,n\nCut,Weld,50\nCut,Total,50\nWeld,Paint,40\nPaint,Cut,5\nTotal,-,95", "'Total'"),
        (
            "from,to,loads a week,distance\nCut,Weld,50,1\nWeld,Paint,40,1\nPaint,Cut,5,2",
            "'distance'",
        ),
        (
            "x,Cut,Paint,Weld,Out,Headcount\nCut,0,0,50,50,12\nPaint,5,0,0,5,7\nWeld,0,40,0,40,9\n"
            "In,5,40,50,95,",
            "left out 'Headcount'",
        ),
        (
            "x,Cut,Paint,Weld,All,Area\nCut,0,0,50,50,12\nPaint,5,0,0,5,7\nWeld,0,40,0,40,9\n"
            "All,5,40,50,95,",
            "left out 'Area'",
        ),
        (
            "Date,From,To\n" + "".join(f"May 1,{a},{b}\n" * k for (a, b), k in TRIPS.items()),
            "'Date'",
        ),
        ("From,To\n" + "".join(f"{a},{b}\n" * k for (a, b), k in TRIPS.items()), "as one trip"),
        (LIST.format("trips") + "Total,Total,90", "totals 'Total'"),
        (LIST.format("trips") + "Cut,Total,50\nGrand Total,Grand Total,95", "'Grand Total'"),
        *(
            (LIST.format(title), f"by {title!r}")
            for title in ("Number", "Total number", "Total", "Pallets/week", "Pallets per order")
        ),
        ("from,to,Number\nPaint,Cut,5\nWeld,Paint,40\nCut,Weld,50", "by 'Number'"),
        *(
            (f"From,To,{title}\n" + LOG, f"columns {title!r}")
            for title in ("Pallet ID", "Work order", "Unnamed: 0", "Number")
        ),
    ],
)
def test_each_form_of_flows_gives_the_same_trips_and_says_how(flow, said, caplog):
    caplog.set_level("INFO", "qapbench")
    plant = read(flow)
    assert by_name(plant.flow, plant.facility_names) == TRIPS
    assert least(plant) == 1000
    assert said in caplog.text


@pytest.mark.parametrize(
    ("flow", "distance", "cost"),
    [
        ("from,to,trips\n10,20,50\n20,30,40\n30,10,5", BAYS, 1000),
        ("z,do,ile\n10,20,50\n20,30,40\n30,10,5", BAYS, 1000),
        (FLOW, "bay,x,y\nA,0,0\nB,10,0\nC,20,0\nD,30,0", 1000),
        (FLOW, "bay,x,y\n1,5,5\n2,15,5\n3,25,5", 1000),
        (FLOW, "Feld,rechts,hoch\n1,5,5\n2,15,5\n3,25,5", 1000),
        (FLOW, "from,to,m\nA,B,10\nB,C,10\nC,A,20", 1000),
        (FLOW, "m,A,B\nB,10,\nC,20,10", 1000),
        ("bay,x,y\nA,0,0\nB,10,0\nC,20,0", FLOW, 1000),
        (
            "Row Labels,Weld,Paint,Grand Total\nCut,50,,50\nWeld,,40,40\nGrand Total,50,40,90",
            BAYS,
            900,
        ),
        ('"A" "B" "C"\n"A" 0 5 1\n"B" 2 0 7\n"C" 3 4 0', LINE, 260),
        ("from,Cut,Weld,Paint\nIn,,50,40\nCut,,50,\nWeld,,,40\nPaint,,,", BAYS, 2200),
        (FLOW, "bay,x,y\nA,0,0\nB,20,0\nC,40,0\nTotal,41,0", 2000),
        (FLOW, "Hall,Bay,x,y\nNorth,1,0,0\nNorth,2,10,0\nNorth,3,20,0", 1000),
        ("3\n" + NUMBERS, "3\n" + LINE, 260),
    ],
)
def test_other_forms_give_their_right_cost(flow, distance, cost):
    assert least(read(flow, distance)) == cost


def test_a_closeness_chart_puts_weld_beside_cut_and_far_from_paint(caplog):
    caplog.set_level("INFO", "qapbench")
    for chart in "Cut,,U,A\nPaint,,,X\nWeld,,,", "Cut,-,u,A/1\nPaint,U,-,X 2\nWeld,A,X,-":
        cut, paint, weld = solve(read(f"x,Cut,Paint,Weld\n{chart}"), "exact").permutation
        assert (abs(weld - cut), abs(weld - paint)) == (1, 3)
    assert read("x,Paint,Weld\nCut,U,A\nPaint,,X").flow[:3, 2].tolist() == [4, -1, 0]
    assert "A = 4, E = 3, I = 2, O = 1, U = 0, X = -1" in caplog.text


def test_a_total_is_no_point_and_names_that_are_nearly_alike_are_mentioned(caplog):
    assert read(distance="bay,x,y\nA,0,0\nB,0,10\nC,0,20\nTotal,0,30").n == 3
    assert read(distance="bay,x,y\nA,0,0\nB,0,10\nC,10,0\nD,10,10").n == 4
    read("from,to,trips\nCut,Weld,1\nWeld,Cut.,2")
    assert "'Cut' and 'Cut.' count as two" in caplog.text


def test_the_metric_applies_to_coordinates(caplog):
    points = "name,X (m),Y (m)\nA,0.1,0\nB,0.4,0.4\nC,9,9"
    assert read(distance=points).distance[0, 1] == 0.7
    assert read(distance=points, metric="euclidean").distance[0, 1] == 0.5
    read(metric="euclidean")
    assert "metric=euclidean is not used" in caplog.text


@pytest.mark.parametrize(
    ("flow", "distance", "cause"),
    [
        ("5\n1,7\n4,2,3", BAYS, "triangle is ambiguous"),
        (TOTALS.format("Hub", "Hub", ""), BAYS, "'Hub' equals the sums"),
        (TOTALS.format("All", "All", 95).replace("\nCut", "\nSaw"), BAYS, "'Saw' only in the rows"),
        (FLOW.rpartition("Weld")[0], BAYS, "'Weld' only in the columns"),
        (FLOW.replace("\nPaint", "\nPiant"), BAYS, "labels do not match"),
        ("from,to,kg,pallets\nA,B,1,2\nB,C,3,4", BAYS, "could each be the flow"),
        ("from,to,trips\nA,B,1\nB,C,many", BAYS, "cell C3.*'many' is not a number"),
        ("from,to,trips\nA,B,1\nB,,7", BAYS, "row 3.*lacks a from or a to"),
        ("from,to,trips\n" + "".join(f"a{i},b{i},1\n" for i in range(2501)) + '"', BAYS, "5,000"),
        ("x,A,B\nA,,E\nB,I,", BAYS, "another rating"),
        (FLOW, "bay,x,y\nA,0,0\nB,10,\nC,20,0", "cell C3.*coordinate is missing"),
        (FLOW, "bay,x (m),y (mm)\nA,0,0\nB,1,0\nC,2,0", "mixes m and mm"),
        ("from,to,rating\nCut,Weld,A\nPaint,Cut,X", BAYS, "'rating' holds closeness ratings"),
        (FLOW, "bay,lat,lon\nA,50.1,8\nB,50.2,8\nC,50.3,8", "degrees are not lengths"),
        (FLOW, "from,to,m\nA,B,10\nB,C,10", "from 'A' to 'C' is missing"),
    ],
    ids=range(15),
)
def test_what_is_unclear_is_refused_with_its_cause(flow, distance, cause):
    with pytest.raises(ValueError, match=cause):
        read(flow, distance)


@pytest.mark.parametrize("seed", range(40))
def test_one_plant_in_every_form_is_one_instance(seed):
    rng = np.random.default_rng(seed)
    n, unit = rng.integers(3, 9), pick(rng, [1, 0.1])
    names = [f"Hall {at} {pick(rng, ['East', 'Süd'])}" for at in range(n)]
    bays = [f"B{at}" for at in range(n + 1)]
    flow = rng.integers(1, 60, (n, n)) * (rng.random((n, n)) < 0.5) + np.eye(n, k=1, dtype=int)
    np.fill_diagonal(flow, 0)
    points = rng.permutation(900)[: 2 * n + 2].reshape(-1, 2)
    distance = np.round(np.abs(points[:, None] - points).sum(axis=2) * unit, 1)
    trips = pd.DataFrame(
        [(*pair, k) for pair, k in by_name(flow, names).items()], columns=["from", "to", "n"]
    )
    pivot = trips.pivot_table("n", "from", "to", "sum", margins=True).astype(object)

    def matrix(values, labels):
        return [
            [None, *labels],
            *([name, *row] for name, row in zip(labels, values.tolist(), strict=True)),
        ]

    flows = [
        matrix(flow, names),
        [[*trips], *trips.to_numpy().tolist()],
        [["from", *pivot], *pivot.where(pivot.notna(), None).reset_index().to_numpy().tolist()],
    ]
    distances = [
        matrix(distance, bays),
        [
            ["bay", "x", "y"],
            *([b, *xy] for b, xy in zip(bays, np.round(points * unit, 1).tolist(), strict=True)),
        ],
        [
            ["from", "to", "distance"],
            *([*pair, d.item()] for pair, d in by_name(np.triu(distance), bays).items()),
        ],
    ]
    for first, second in zip(flows, (distances[at] for at in rng.permutation(3)), strict=True):
        marks = pick(rng, [",.", ";,", "\t,"])
        files = (
            save(rng, Path(name), csv_text(rows, *marks))
            for name, rows in (("a", first), ("b", second))
        )
        book = pick(rng, [write_workbook, write_xls, write_ods])
        for plant in load("{}+{}".format(*files)), load(book(Path("book"), one=first, two=second)):
            spelled = [
                name.replace(name[7:], names[int(name[5])][7:]) for name in plant.facility_names
            ]
            assert by_name(plant.flow, spelled) == by_name(flow, names)
            assert by_name(plant.distance, plant.location_names) == by_name(distance, bays)


@pytest.mark.parametrize("name", ["Store", "All", "Soma"])
def test_no_real_department_is_taken_for_a_total(name):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        n = rng.integers(3, 6)
        flow = rng.integers(0, 3, (n, n)) * (1 - np.eye(n, dtype=int))
        flow[0, 1] = flow[-1, 0] = 9
        if seed % 2 and name != "Soma":  # A hub may happen to equal the sums.
            flow[-1, :-1], flow[:-1, -1] = flow[:-1, :-1].sum(axis=0), flow[:-1, :-1].sum(axis=1)
        labels = [*"ABCD"[: n - 1], name]
        plant = read(
            pd.DataFrame(flow, labels, labels).to_csv(), csv_text(1 - np.eye(5, dtype=int))
        )
        assert plant.digest == Instance(flow, 1 - np.eye(5)).digest


@pytest.mark.parametrize(
    ("name", "text", "best"),
    [
        ("a.qap", f"3 260 260\n{NUMBERS}\n{LINE}", 260),
        ("a.qap", f"3 -250 262\n{NUMBERS}\n{LINE}", 262),
        ("a.csv", f"3\n\n{NUMBERS}\n{LINE}", None),
        ("a.dat", f"3\n{NUMBERS}\n{LINE}\n1 2 3\n\n260\n", 260),
        ("a.dat", f"3\n{NUMBERS}\n{LINE}\n3 260\n1 2 3\n", 260),
        ("a.dat", f"3\n{NUMBERS}\n{LINE}\n1 2 3\n\n270\n", None),
        ("a.dat", f"3 4\n{NUMBERS}\n{LINE}", None),
    ],
)
def test_the_dialects_of_qaplibs_format(name, text, best, caplog):
    Path(name).write_text(text)
    assert (least(instance := load(name)), instance.best_known) == (260, best)
    assert ("best-known cost" in caplog.text) == (best is None and name == "a.dat")


@pytest.mark.parametrize("write", [write_workbook, write_xls, write_ods])
def test_every_kind_of_workbook(write, caplog):
    flow, bays, path = rows_of(FLOW), rows_of(BAYS), Path("plant")
    costs = [["x", "D", "B", "C"], ["Weld", 10**9, 10**9, 10**9]]
    assert least(load(write(path, Flow=flow, Linear=costs, Distance=bays))) == 1350
    assert not caplog.text
    assert least(load(write(path, Flow=flow, Unit=flow, Distance=bays))) == 1000
    assert "left out the sheets 'Unit'" in caplog.text
    others = {"Linear metres": bays, "Current placement": costs}
    others |= dict.fromkeys(("Replacement cost", "Cost per linear metre"), costs)
    assert load(write(path, Flow=flow, Distance=bays, **others)).linear is None
    assert load(write(path, Metres=bays, Trips=flow)).facility_names == ("Cut", "Paint", "Weld")
    assert least(load(write(path, Aisles=bays, **{"Trips per day": flow}))) == 1000
    assert least(load(write(path, Loads=flow, **{"Feet for trips": bays}))) == 1000
    assert least(load(write(path, Aisles=bays, **{"From-To": flow}))) == 1000  # by the corner, m
    bays[0][0] = "x"
    with pytest.raises(ValueError, match="looks like distances"):
        load(write(path, Aisles=bays, **{"From-To": flow}))
    load(write(path, Aisles=flow, **{"From-To": bays}))
    assert "if it holds flows" in caplog.text
    for name in "Dept placement costs", "plant_linear":
        assert load(write(path, Flow=flow, Distance=bays, **{name: costs})).linear is not None
    load(write(path, a=[row[:4] for row in bays[:4]], b=flow))
    assert "looks like distances" in caplog.text
    flow[1][2] = "#N/A"
    with pytest.raises(ValueError, match=r"cell C2.*'#N/A' is not a number"):
        load(write(path, Flow=flow, Distance=bays))


def test_strict_ooxml():
    path = write_workbook(Path("a.xlsx"), flow=rows_of(FLOW), distance=rows_of(BAYS))
    old, new = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    changes = [
        (f"{old}{part}/2006/", f"{new}{part}/") for part in ("spreadsheetml", "officeDocument")
    ]
    assert least(load(edited(path, *changes))) == 1000


def test_formulas_that_were_never_calculated_are_no_zeros():
    flow = rows_of(FLOW.replace("50", "=20+30"))
    path = write_workbook(Path("a.xlsx"), flow=flow, distance=rows_of(BAYS))
    with pytest.raises(ValueError, match=r"cell D2.*recalculate"):
        load(edited(path, ("<v />", "<v>0</v>"), ("<v></v>", "<v>0</v>")))


def test_merged_cells():
    flow = rows_of(FLOW)
    flow[1][2:] = 50, None
    path = write_workbook(Path("a.xlsx"), flow=flow, distance=rows_of(BAYS))
    ods = edited(
        write_ods(Path("a.ods"), flow=flow, distance=rows_of(BAYS)),
        ('"50"', '"50" t:number-columns-spanned="2"'),
    )
    book = openpyxl.load_workbook(path)
    book["flow"].merge_cells("C2:D2")
    book.save(path)
    for each in path, ods:
        with pytest.raises(ValueError, match=r"cell D2.*merged"):
            load(each)
    pairs = pd.Series({**TRIPS, ("Cut", "Paint"): 0}, name="trips").rename_axis(["from", "to"])
    pairs.sort_index().to_excel(path, engine="openpyxl")  # which merges the two rows of Cut
    Path("d.csv").write_text(BAYS)
    assert least(load("a.xlsx+d.csv")) == 1000


def test_a_stray_cell_far_away_is_refused_before_it_takes_memory():
    book = openpyxl.load_workbook(
        write_workbook(Path("a.xlsx"), flow=rows_of(FLOW), distance=rows_of(BAYS))
    )
    book["flow"]["DAA1000000"] = 1
    book.save("a.xlsx")
    with pytest.raises(ValueError, match="too many cells"):
        load("a.xlsx")
