"""Files in forms that people use, each of which was once misread or refused."""

import json
import re
import tracemalloc
from datetime import time
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import xlwt
import yaml

from qapbench import Instance, load, solve
from qapbench.qap.data.instance import reading_of
from tests.qap.io.formats.forms import csv_text, edited, rows_of, write_ods, write_workbook
from tests.release.user import command

BODY = "Saw,Mill,40\nSaw,Weld,15\nMill,Weld,30\nMill,Pack,5\nWeld,Paint,45\nPaint,Pack,50\n"
TRIPS, OTHERS = "From,To,Trips\n" + BODY, "Saw,Pack,70\nMill,Paint,60\nWeld,Saw,10\nPaint,Weld,5\n"
BAYS = "Bay,x,y\nB1,0,0\nB2,20,0\nB3,45,0\nB4,0,15\nB5,20,15\nB6,45,15\nB7,90,0\nB8,90,15\n"
YEARS = "Year,From,To,Trips\n" + "".join(
    f"Year {year},{line}\n" for year, lines in ((1, BODY), (2, OTHERS)) for line in lines.split()
)
NAMES, PLACES = ["Saw", "Mill", "Weld", "Paint", "Pack"], [f"B{at}" for at in range(1, 9)]
POINTS = np.array([row[1:] for row in rows_of(BAYS)[1:]])
METRES = np.abs(POINTS[:, None] - POINTS).sum(axis=2)
F = np.array([[0, 5, 2, 0], [1, 0, 3, 0], [0, 7, 0, 4], [6, 0, 0, 0]])
D = np.array([[0, 8, 15, 20], [9, 0, 13, 6], [12, 11, 0, 7], [25, 4, 10, 0]])
FOUR = ["Saw", "Mill", "Weld", "Goods out"]
SMALL = [[0, 5, 2], [5, 0, 3], [2, 3, 0]]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bays.csv").write_text(BAYS)
    Path("trips.csv").write_text(TRIPS)
    pd.DataFrame(D, [*"ABCD"], [*"ABCD"]).to_csv("d4.csv")


def least(spec, **read):
    return solve(load(spec, read=read), "exact").cost


def flows(text=BODY):
    matrix = np.zeros((5, 5), int)
    for tail, head, trips in rows_of(text):
        matrix[NAMES.index(tail), NAMES.index(head)] = trips
    return matrix


def chart(matrix, names=NAMES, corner=None):
    return [
        [corner, *names],
        *([name, *row] for name, row in zip(names, matrix.tolist(), strict=True)),
    ]


def shown(spell, zero):
    cells = np.array([[spell(x) if x else zero for x in row] for row in flows().tolist()])
    return pd.DataFrame(cells, NAMES, NAMES).to_csv()


def with_column(heading, values, text=TRIPS):
    return "".join(f"{a},{b}\n" for a, b in zip(text.split(), [heading, *values], strict=True))


def grouped(first, second):
    return TRIPS.replace("15\n", f"15\n{first},55\n").replace(",5\n", f",5\n{second},35\n")


CHART = chart(flows())


@pytest.mark.parametrize(
    ("text", "cost", "said"),
    [
        (YEARS, 7800, "'read.where={Year:Year 1}'"),
        (with_column("Per", ["week", "day"] * 3), 3775, "'Per', so the rows of 'week', 'day'"),
        ("From,To,2025\n" + BODY, 3775, "'2025' is taken"),
        ("From,To,Week 12\n" + BODY, 3775, "'Week 12' is taken"),
        (TRIPS + "\nFrom,To,Metres\nB1,B2,20\nB2,B3,25", 3775, "another table, at A9:C11"),
        (with_column("Qty per pallet", range(6), "From,To,Pallets\n" + BODY), 3775, "read.amount"),
        (with_column("flow_x_distance", range(6), "from,to,flow\n" + BODY), 3775, "flow_x_dist"),
        ("From,To,Trips\n,,per week\n" + BODY, 3775, ""),
        (TRIPS.replace("Saw,Weld", ",Weld").replace("Mill,Pack", ",Pack"), 3775, "rows 3 and 5"),
        ("From,To,Trips\nSaw,,55\n" + BODY.replace("Saw", ""), 3775, "the total in row 2"),
        (TRIPS + "\nChecked by,Ann,", 3775, "row 9 ('Checked by')"),
        ("From,To,Pallets\n" + BODY.replace("\n", " plt\n"), 3775, "in plt"),
        ("Note,From,To,Cost\n," + re.sub(r"(\d+)\n", r"€\1\n,", BODY), 3775, "in €"),
        (with_column("Year", [2024, 2025] * 3), 3775, "'read.where={Year:2024}'"),
        (with_column("Class", "GMGMGM"), 3775, "'Class'"),
        (TRIPS.replace("40", "40 kg"), 3775, "(kg and no unit)"),
        (grouped(",All", ",All"), 3775, "rows 4 and 7"),
        (shown("{} trips".format, ""), 3775, ""),
        (shown(lambda trips: f"{trips / 2}%", "0.0%"), 18.875, ""),
        (shown(lambda trips: f"{100 * trips:,}", "-"), 377500, "mark the thousands"),
        (grouped("Saw,Subtotal Saw", "Mill,Subtotal Mill"), 3775, "totals 'Subtotal Saw'"),
        (grouped("Saw,(all)", "Mill,(all)"), 3775, "the totals '(all)'"),
        (TRIPS.replace("Weld,Paint", "\nSaw,Pack,-\nWeld,Paint"), 3775, "no amount in row 7"),
        (with_column("Unit", ["kg", "g"] * 3, with_column("Load", range(6))), 3775, "'Unit'"),
        (TRIPS.replace("Trips", "Trips,per year"), 3775, "the columns 'per year'"),
        (csv_text([*CHART[:3], CHART[0], *CHART[3:]]), 3775, "at B4:F4"),
        (with_column("Crane", ["500 kg", "", "", "900 kg", ""], csv_text(CHART)), 3775, "'Crane'"),
    ],
    ids=range(27),
)
def test_flows_in_a_csv_file(text, cost, said, caplog):
    Path("f.csv").write_text(text)
    assert (least("f.csv+bays.csv"), load("f.csv+bays.csv").facilities) == (pytest.approx(cost), 5)
    assert said in caplog.text if said else not caplog.text


@pytest.mark.parametrize(
    ("text", "total", "said"),
    [
        (grouped("Saw,Razem", "Mill,Razem"), 275, "rows 4 and 7 is the sum of others"),
        ("From,To,Trips\nA,B,10\n,C,10\n,D,20\nB,C,30\n,D,5", 75, "empty from"),
        ("From,To,Trips\nA,B,9\n,C,8\n,Razem,17\nB,C,5\n,Razem,5", 22, "totals in rows 4 and 6"),
        ("From,To,Trips\nA,B,10\nA,C,5\nB,C,20\nB,Total Cleaning,20", 55, "'Total Cleaning' is"),
        ("When,From,To\n3 May,A,B\n4 May,A,B\n28 May,B,C", 3, "the columns 'When'"),
        ("From,To,User\nA,B,U0\nA,B,U1\nB,C,U2", 3, "the columns 'User'"),
        (TRIPS + "Saw,(blank),4", 189, "'(blank)' counts as a name"),
        ("0 1 3\n1 2 5\n2 3 1", 18, "a list needs headings"),
    ],
    ids=range(8),
)
def test_what_only_resembles_a_total_or_an_amount(text, total, said, caplog):
    Path("f.csv").write_text(text)
    assert load("f.csv+bays.csv").flow.sum() == total
    assert said in caplog.text


def test_degrees_and_code_pages_are_remarked_in_the_reading():
    text = "Bay,X (longitude),Y (latitude)\n" + "".join(
        f"Süd {i},10.7{i},59.{i}\n" for i in range(5)
    )
    Path("d.csv").write_text(text, "cp1252")
    remarks = str(reading_of(load("trips.csv+d.csv")))
    assert "which degrees are not" in remarks
    assert "read as cp1252" in remarks


def test_bays_on_different_floors(caplog):
    rows = [
        f"B{at + 1},{'Ground' if at < 3 else 'First'},{[0, 20, 45][at % 3]},0" for at in range(6)
    ]
    Path("floors.csv").write_text("\n".join(["Bay,Floor,x,y", *rows]))
    load("trips.csv+floors.csv")
    assert "'B1' and 'B4' are at distance 0, as are 2 more pairs" in caplog.text
    assert "'Floor'" in caplog.text


TWO_LISTS = rows_of(f"Current\n{TRIPS}\nProposed\nFrom,To,Trips\n{OTHERS}")
ONE_SHEET = [["Flows"], *chart(flows()), [], ["Distances"], *chart(METRES, PLACES)]
MONTHS = {"Jan": chart(flows()), "Feb": chart(flows(OTHERS))}
UPHILL = np.triu(METRES[:6, :6]) + 4 * np.tril(METRES[:6, :6])
SUBTOTALS = grouped("Saw Result,", "Mill Result,")


@pytest.mark.parametrize("write", [write_workbook, write_ods])
@pytest.mark.parametrize(
    ("sheets", "cost", "said"),
    [
        ({"Flow": TWO_LISTS}, 7800, "read as one (read.flow or read.boxes can choose Flow!A2:C8)"),
        ({"Distance": [*rows_of(BAYS)[:7], ["Average", 22, 8]]}, 3775, "row 8 ('Average')"),
        ({"Flow": None, "Distance": None, "Layout": ONE_SHEET}, 3775, ""),
        ({"Flow": None, "Distance": None, **MONTHS}, 0, "'Feb' is taken for the distances, but"),
        ({"Flow": rows_of(SUBTOTALS + "Grand Total,,185")}, 3775, "totals in rows 4, 7 and 10"),
        (
            {
                "Flow": chart(flows().T, corner="To \\ From"),
                "Distance": chart(UPHILL, PLACES[:6], "From \\ To"),
            },
            4425,
            "the rows are read as destinations",
        ),
    ],
    ids=range(6),
)
def test_workbooks(write, sheets, cost, said, caplog):
    sheets = {"Flow": rows_of(TRIPS), "Distance": rows_of(BAYS)} | sheets
    assert least(write(Path("a"), **{k: rows for k, rows in sheets.items() if rows})) == cost
    assert said in caplog.text if said else not caplog.text


def workbook(change, **sheets):
    sheets = {"Flow": rows_of(TRIPS), "Distance": rows_of(BAYS)} | sheets
    change(book := openpyxl.load_workbook(write_workbook(Path("a.xlsx"), **sheets)))
    book.save("a.xlsx")
    return "a.xlsx"


def test_hidden_rows_are_left_out_of_a_list_unless_they_are_a_folded_group(caplog):
    def hide(book, level=0):
        book["Flow"].row_dimensions.group(8, 11, outline_level=level, hidden=True)

    assert least(workbook(hide, Flow=rows_of(TRIPS + OTHERS + "Total,,185"))) == 3775
    assert "the hidden rows 8, 9, 10 and 11" in caplog.text
    assert least(workbook(lambda book: hide(book, 1), Flow=rows_of(TRIPS + OTHERS))) == 7800
    assert "rows 8, 9, 10 and 11 count, being in a folded group" in caplog.text
    path = write_ods(Path("a.ods"), Flow=rows_of(TRIPS), Distance=rows_of(BAYS + "Old dock,10,5"))
    row = '<t:table-row{}><t:table-cell o:value-type="string"><x:p>Old'
    assert least(edited(path, (row.format(""), row.format(' t:visibility="collapse"')))) == 3775
    assert "the hidden row 10 ('Old dock')" in caplog.text


def test_a_hidden_sheet_is_read_if_it_is_needed(caplog):
    def hide(book):
        book["Distance"].sheet_state = "hidden"

    assert least(workbook(hide, Notes=[["Read me"]])) == 3775
    assert "in 'Distance', the sheet is hidden" in caplog.text


def test_number_formats_show_codes_and_times():
    def pad(book):
        for row in book["Flow"]["A2:B7"]:
            row[0].number_format = row[1].number_format = "000"

    codes = dict(zip(NAMES, range(10, 60, 10), strict=True))
    rows = [[codes.get(cell, cell) for cell in row] for row in rows_of(TRIPS)]
    rows[1][0], rows[3][0] = "010", "020"
    assert load(workbook(pad, Flow=rows)).facility_names == ("010", "020", "030", "040", "050")
    assert least("a.xlsx") == 3775
    times = np.vectorize(lambda metres: time(0, *divmod(3 * int(metres), 60)))(METRES)
    assert least(workbook(lambda book: None, Distance=chart(times, PLACES))) == 11325


def test_a_code_is_one_label_however_its_cells_show_it():
    def pad(book):
        for cell in book["Flow"]["A"]:
            cell.number_format = "000"

    rows = chart(flows(), [10, 20, 30, 40, 50])
    assert least(workbook(pad, Flow=rows)) == 3775
    assert least(workbook(pad, Flow=[[None, *map(str, rows[0][1:])], *rows[1:]])) == 3775


@pytest.mark.parametrize("code", ['0.0," km"', '[>=1000]0.0," km";0" m"'])
def test_a_format_that_scales_a_number_gives_it_no_unit(code):
    def scale(book):
        book["Distance"]["B3"].number_format = code
        book["Distance"]["B4"].number_format = '0" m"'

    assert least(workbook(scale)) == 3775


def test_cells_that_are_struck_through_are_named(caplog):
    def strike(book):
        book["Flow"]["C3"].font = openpyxl.styles.Font(strike=True)

    styles = {("f", 2): xlwt.easyxf("font: struck_out on")}
    old_workbook(styles, f=rows_of(TRIPS), d=rows_of(BAYS)).save("a.xls")
    style = (
        '<s:style xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0" s:name="x">'
        '<s:text-properties s:text-line-through-style="solid"/></s:style><o:spreadsheet>'
    )
    ods = write_ods(Path("a.ods"), f=rows_of(TRIPS), d=rows_of(BAYS))
    ods = edited(ods, ("<o:spreadsheet>", style), ('"40"', '"40" t:style-name="x"'))
    for path, cell in ((workbook(strike), "C3"), ("a.xls", "C1"), (ods, "C2")):
        assert least(path) == 3775
        assert f"struck-through cells '{cell}'" in caplog.text


def test_placement_costs_may_share_a_sheet_under_their_title():
    costs = [["Placement costs"], [None, *PLACES], *([name, *[7] * 8] for name in NAMES)]
    assert least(write_workbook(Path("a.xlsx"), Layout=[*ONE_SHEET, [], *costs])) == 3775 + 35


def old_workbook(styles, **sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value, styles.get((name, j), xlwt.Style.default_style))
    return book


def test_axes_whose_formats_show_different_units():
    styles = {
        ("d", at): xlwt.easyxf(num_format_str=f'0" {unit}"') for at, unit in ((1, "m"), (2, "mm"))
    }
    old_workbook(styles, f=rows_of(TRIPS), d=rows_of(BAYS)).save("a.xls")
    with pytest.raises(ValueError, match="mixes m and mm"):
        load("a.xls")


def test_the_keys_of_read_settle_what_is_open():
    Path("years.csv").write_text(with_column("Pallets", [1] * 10, YEARS.replace("Year ", "Y")))
    assert least("years.csv+bays.csv", where={"Year": "Y1"}) == 3775
    assert least("years.csv+bays.csv", where="{year:[Y1,Y2]}") == 7800
    assert load("years.csv+bays.csv", read={"amount": "Pallets"}).flow.sum() == 10
    assert load("trips.csv+bays.csv", read={"amount": 1}).flow.sum() == 6
    total = chart(flows() + flows(OTHERS))
    path = write_workbook(Path("a.xlsx"), **MONTHS, Total=total, Distance=rows_of(BAYS))
    with pytest.raises(ValueError, match=r"choose with read\.flow$"):
        load(path)
    assert (least(path, flow="Total"), least(path, flow="jan")) == (7800, 3775)
    write_workbook(path, Flow=TWO_LISTS, Layout=ONE_SHEET)
    assert least(path, flow="Flow!A2:C8", distance="Layout!A10:I18") == 3775
    assert least(path, flow="Current", distance="Distances") == 3775
    assert least(path, flow="Flows") == least(path, flow="'Layout'!$A$2:$F$7") == 3775


@pytest.mark.parametrize(
    ("read", "cause"),
    [
        ({"flow": "trip.csv"}, "unknown sheet or title 'trip.csv'; did you mean trips.csv"),
        ({"flow": "A1:C4"}, "say where the range is"),
        ({"flow": "trips.csv!F1:G9"}, "is empty"),
        ({"amount": "Trip"}, "unknown column 'Trip'; did you mean Trips"),
        ({"where": {"From": "Drill"}}, "no 'From' is 'Drill'; there are 'Saw'"),
        ({"amount": "to"}, "'To' holds the names"),
        ({"amount": ["Trips", "x", "y"]}, "one column for each list"),
        ({"flows": "a"}, "did you mean flow"),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(read, cause):
    with pytest.raises(ValueError, match=cause):
        load("trips.csv+bays.csv", read=read)


def test_the_command_line_shows_the_account_and_the_report_keeps_the_notes():
    Path("years.csv").write_text(YEARS)
    words = "instances=years.csv+bays.csv 'read.where={Year:Year 1}'"
    status, text = command(f"task=read {words}")
    assert status == 0
    assert "years.csv!D2:D7: 6 cells, numbers" in text
    assert "years.csv!A8:D11: 16 cells, left out" in text
    assert ["Saw", "0", "40", "15", "0", "0"] in map(str.split, text.splitlines())
    assert command(f"{words} stop.iterations=50 jobs=1 output=out")[0] == 0
    text = command("task=report output=out")[1]
    assert "has cost 3775" in text
    assert "left out rows 8, 9, 10 and 11" in " ".join(text.split())


def long_table(**keywords):
    frame = pd.DataFrame(F, FOUR, FOUR).reset_index().melt("index")
    return frame.set_axis(keywords.get("columns", frame.columns), axis=1)


@pytest.mark.parametrize(
    "write",
    [
        lambda path: np.save(path.open("wb"), F),
        lambda path: scipy.io.mmwrite(path.open("wb"), scipy.sparse.coo_array(F)),
        lambda path: nx.write_weighted_edgelist(nx.DiGraph(F), path),
        lambda path: long_table().to_csv(path),
        lambda path: (
            long_table(columns=["Var1", "Var2", "Freq"])
            .rename(lambda i: i + 1)
            .to_csv(path, quoting=2)
        ),
        lambda path: pd.DataFrame(F, FOUR, FOUR).stack().reset_index().to_csv(path, index=False),
        lambda path: pd.DataFrame(F, FOUR, FOUR).replace(0, "NA").to_csv(path),
        lambda path: pd.DataFrame(F, FOUR, [*FOUR[:3], "Goods.out"]).to_csv(path),
        lambda path: pd.DataFrame(F, FOUR, FOUR).to_json(path, orient="split"),
    ],
)
def test_flows_as_programs_write_them(write):
    write(Path("f"))
    assert load("f+d4.csv").digest == Instance(F, D).digest
    assert least("f+d4.csv") == 235


def test_files_of_variables(caplog):
    np.savez("q.npz", D=D, F=F)
    scipy.io.savemat("q.mat", {"n": 4, "A": F, "B": D})
    Path("q.json").write_text(json.dumps({"distance": D.tolist(), "flow": F.tolist()}))
    assert {load(name).digest for name in ("q.npz", "q.mat", "q.json")} == {Instance(F, D).digest}
    assert "left out 'n', which is a single number" in caplog.text
    np.savez("q.npz", a=D, b=F, c=F.T)
    assert load("q.npz", read={"flow": "b", "distance": "a"}).digest == Instance(F, D).digest
    Path("q.json").write_text(json.dumps({"flow": F.ravel().tolist(), "n": 4}))
    with pytest.raises(ValueError, match="'flow', which is a list of length 16"):
        load("q.json")
    Path("q.json").write_text('// Plant 7\n{"flow": []}')
    with pytest.raises(ValueError, match="JSON with text before it"):
        load("q.json")
    np.save("a.npy", D)
    np.save("b.npy", [F, F.T])
    assert load("a.npy+b.npy#0", read={"flow": "b.npy"}).digest == Instance(F, D).digest
    Path("q.dzn").write_text("n = 2;\nflow = [|0, 5\n |1, 0|];\ndist = [|0, 8\n |9, 0|];\n")
    with pytest.raises(ValueError, match="is MiniZinc data"):
        load("q.dzn")


def test_what_the_workbook_says_of_a_cell_outranks_its_looks():
    flow = chart(np.array(SMALL), [*"ABC"])
    flow[1][2] = "=250*2"
    path = write_workbook(Path("a.xlsx"), flow=flow, distance=SMALL)
    with pytest.raises(ValueError, match=r"cell C2.*recalculate"):
        load(edited(path, ('r="C2"><f', 'r="C2" t="str"><f'), ("<v />", ""), ("<v></v>", "")))
    flow[1][2] = "12.05"
    date = '"date" o:date-value="2026-05-12"><x:p>12.05', '"string"><x:p>12.05'
    with pytest.raises(ValueError, match=r"cell C2.*2026-05-12"):
        load(edited(write_ods(path, flow=flow, distance=SMALL), date[::-1]))


def test_memory_follows_the_cells_that_hold_something():
    book = old_workbook({}, flow=SMALL, distance=SMALL)
    book.get_sheet(0).write(65535, 255, None, xlwt.easyxf("font: bold on"))
    book.save("far.xls")
    ods = write_ods(Path("a.ods"), flow=[*SMALL, [7]], distance=SMALL)
    merged = '"7" t:number-rows-spanned="1000000" t:number-columns-spanned="16000"'

    def add_a_far_number(book):
        book["Flow"]["AB1048576"] = 1

    far = workbook(add_a_far_number)
    tracemalloc.start()
    try:
        assert least("far.xls") == 58
        with pytest.raises(ValueError, match="AB1048576"):
            load(far)
        with pytest.raises(ValueError, match=r"cell B4.*merged"):
            load(edited(ods, ('"7"', merged)))
        with pytest.raises(ValueError, match="limit of 5,000"):
            load(edited(ods, ('"7"', '"7" t:number-columns-repeated="5050"')))
        assert tracemalloc.get_traced_memory()[1] < 50 * 2**20
    finally:
        tracemalloc.stop()


def test_a_lone_title_does_not_turn_the_order_but_two_do(caplog):
    flow, distance = chart(flows()), chart(METRES, PLACES)
    assert (
        least(write_workbook(Path("a.xlsx"), a=flow, b=[["Material flow study"], *distance]))
        == 3775
    )
    assert (
        least(write_workbook(Path("a.xlsx"), a=[["Distances"], *distance], b=[["Flows"], *flow]))
        == 3775
    )
    assert "'b' comes second" in caplog.text


def test_a_spacer_column_and_a_footnote_do_not_cut_a_matrix():
    rows = [[*row[:3], None, *row[3:]] for row in chart(flows())]
    assert (
        least(f"{write_workbook(Path('a.xlsx'), a=[*rows, [], ['Source: ERP']])}+bays.csv") == 3775
    )


def test_an_outline_is_filled_in_before_its_rows_are_chosen():
    Path("f.csv").write_text(
        "Year,From,To,Trips,OK\n1,A,B,1,yes\n,B,C,2,no\n,,A,4,yes\n2,C,A,8,yes"
    )
    Path("e.yaml").write_text("instances: [f.csv+bays.csv]\nread: {where: {Year: 1, OK: yes}}")
    status, text = command("--cfg +experiment=e.yaml")
    plant = load("f.csv+bays.csv", read=yaml.safe_load(text)["read"])
    assert (status, plant.flow[:2, :2].tolist()) == (0, [[0, 1], [4, 0]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-,-\n-,-", "no numbers"),
        ("Note,From,To,Trips\n,A,B,tbd\nx,B,C,4", "'tbd' is not"),
        (TRIPS + "\nStore,Dock,n/a\nSaw,Pack,4", "'n/a' is not a number"),
    ],
)
def test_refusals(text, cause):
    Path("f.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        load("f.csv+bays.csv")
