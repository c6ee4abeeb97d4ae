"""A known plant, dressed in random additions, is the same plant, or the addition is named."""

import re
from collections import Counter
from itertools import groupby

import numpy as np
import openpyxl
import pytest

from qapbench import load
from qapbench.core.errors import InputError
from qapbench.pallet.problem import PALLET
from qapbench.qap.data.instance import reading_of
from tests.qap.io.formats.forms import csv_text, pick, write_workbook

NAMES = ["Saw", "Mill", "Weld shop", "Paint", "Pack", "Store 2", "QA"]
BAYS = [f"B{at}" for at in range(8)]


def plain_tables(rng):
    n = rng.integers(4, 8)
    flow = rng.integers(1, 90, (n, n)) * (rng.random((n, n)) < 0.5) + 7 * np.eye(n, k=1, dtype=int)
    np.fill_diagonal(flow, 0)
    points = rng.permutation(200)[: 2 * n + 2].reshape(-1, 2)
    distance = np.abs(points[:, None] - points).sum(axis=2)
    bays = BAYS[: n + 1]

    def forms(matrix, names, heading):
        rows = [[name, *row] for name, row in zip(names, matrix.tolist(), strict=True)]
        pairs = [[names[i], names[j], int(matrix[i, j])] for i, j in np.argwhere(matrix)]
        return [[[None, *names], *rows], [["From", "To", heading], *pairs]]

    places = [
        ["Bay", "x", "y"],
        *([bay, *xy] for bay, xy in zip(bays, points.tolist(), strict=True)),
    ]
    tables = forms(flow, NAMES[:n], "Trips"), [*forms(distance, bays, "Metres"), places]
    return [pick(rng, each) for each in tables], (by_name(flow, NAMES), by_name(distance, bays))


def by_name(matrix, names):
    return {(names[i], names[j]): matrix[i, j] for i, j in np.argwhere(matrix)}


def dressed(rng, rows, in_a_workbook):
    """The rows, the hidden ones among them, and a word from each addition."""
    rows, marks, hidden, width = [[*row] for row in rows], [], [], len(rows[0])
    is_matrix, first = rows[0][0] is None, 2 if rows[0][0] == "From" else 1
    units = ["mm"] if rows[0][0] == "SKU" else ["m", "plt", "ft"]

    def now_and_then(*words):
        if chosen := rng.random() < 0.3:
            marks.extend(words)
        return chosen

    if first == 2 and now_and_then(name := pick(rng, ["Subtotal", "All", "Total out"])):
        groups = [[*group] for _, group in groupby(rows[1:], key=lambda row: row[0])]
        sums = ([group[0][0], name, sum(row[2] for row in group)] for group in groups)
        rows[1:] = [row for group, last in zip(groups, sums, strict=True) for row in (*group, last)]
    elif now_and_then(total := pick(rng, ["Total", "Sum", "Overall"])):
        sums = np.array([row[first:] for row in rows[1:]]).sum(axis=0).tolist()
        rows.append([total, *[None] * (first - 1), *sums])
    if now_and_then(unit := pick(rng, units)):
        rows[1:] = [[*row[:first], *(f"{x} {unit}" for x in row[first:])] for row in rows[1:]]
    if in_a_workbook and not is_matrix and now_and_then("hidden"):
        hidden = [[*["Old", "Mill"][:first], *rows[1][first:]]]
        rows.insert(rng.integers(1, len(rows)), hidden[0])
    for heading, cells in (("Owner", ["Ann", "Bo", None]), ("Cost", [3, 250, 17.5])):
        if now_and_then(heading):
            at = pick(rng, [width, 0]) if not is_matrix else width
            for row, cell in zip(
                rows, [heading, *(pick(rng, cells) for _ in rows[1:])], strict=True
            ):
                row.insert(at, cell)
    if now_and_then():
        rows.insert(rng.integers(2, len(rows)), [])
    other = pick(
        rng,
        [
            [["Shift", "Hours"], ["Early", 8], ["Late", 7]],
            [["From", "To", "Fee"], ["P", "Q", 2], ["Q", "R", 4]],
        ],
    )
    if now_and_then(other[0][-1], other[1][0]):
        if (side := rng.integers(3)) == 0:
            width = max(map(len, rows))
            for row, more in zip(rows, other, strict=False):
                row += [None] * (width + 1 - len(row)) + more
        else:
            rows += [[], *[["Other data"]] * (side - 1), *other]
    if now_and_then("Checked"):
        rows += [
            *[[]] * rng.integers(2),
            pick(rng, [["Checked in May"], ["Checked", "Ann"], ["Checked", 2025]]),
        ]
    if now_and_then("Plant", "Exported"):
        rows[:0] = [
            pick(rng, [["Plant 7, 2025"], ["Exported", "2025-05-01"]]),
            *[[]] * rng.integers(2),
        ]
    margin = [None] * rng.integers(2)
    numbers = [at + 1 for at, row in enumerate(rows) if any(row is each for each in hidden)]
    width = max(map(len, rows))
    return [margin + row + [None] * (width - len(row)) for row in rows], numbers, marks


@pytest.mark.parametrize("batch", range(3))
def test_no_addition_changes_the_plant_in_silence(tmp_path, batch):
    outcomes = Counter()
    for seed in range(100 * batch, 100 * batch + 100):
        rng = np.random.default_rng(seed)
        tables, truth = plain_tables(rng)
        (flow, *_), (distance, *_) = both = [dressed(rng, rows, seed % 4 == 0) for rows in tables]
        if seed % 4:
            for name, rows in (("a", flow), ("b", distance)):
                (tmp_path / name).write_text(csv_text(rows, pick(rng, ",;\t")))
            spec = f"{tmp_path}/a+{tmp_path}/b"
        else:
            book = openpyxl.load_workbook(
                spec := write_workbook(tmp_path / "a.xlsx", a=flow, b=distance)
            )
            for sheet, (_, hidden, _) in zip(book, both, strict=True):
                for number in hidden:
                    sheet.row_dimensions[number].hidden = True
            book.save(spec)
        marks = [mark for _, _, own in both for mark in own]
        try:
            plant, message = load(spec), ""
        except InputError as error:
            message = str(error)
        if message:  # It names the addition, or else the row that holds it.
            lines = re.findall(r"\b([ab])'?, row (\d+)", message)
            rows = [{"a": flow, "b": distance}[name][int(row) - 1] for name, row in lines]
            assert any(re.search(rf"\b{mark}\b", f"{message} {rows}") for mark in marks), seed
            outcomes["refused"] += 1
            continue
        remarks = "; ".join(reading_of(plant).remarks)
        names = plant.facility_names, plant.location_names
        strangers = [name for side in names for name in side if name not in NAMES + BAYS]
        assert all(repr(name) in remarks for name in strangers), seed
        for matrix, side, known in zip((plant.flow, plant.distance), names, truth, strict=True):
            found = by_name(matrix, side)
            assert {
                pair: found[pair] for pair in found if {*pair}.isdisjoint(strangers)
            } == known, seed
        outcomes["named" if strangers else "same"] += 1
    assert outcomes["same"] >= 60, outcomes


def test_no_addition_changes_a_list_of_boxes_in_silence(tmp_path):
    for seed in range(100):
        rng = np.random.default_rng(seed)
        sizes = rng.integers(150, 600, (rng.integers(3, 8), 3)).tolist()
        boxes = dict(zip(NAMES, sizes, strict=False))
        plain = [["SKU", "Length", "Width", "Height"], *([name, *boxes[name]] for name in boxes)]
        rows = dressed(rng, plain, False)[0]
        (tmp_path / "a.csv").write_text(csv_text(rows, pick(rng, ",;\t")))
        found = PALLET.instances(f"1200x800x1500:{tmp_path}/a.csv", {})
        expected = {name: sorted(size) for name, size in boxes.items()}
        assert {box.name: sorted(box.box) for box in found if box.name in NAMES} == expected, seed
        for stranger in (box for box in found if box.name not in NAMES):
            number = next(at for at, row in enumerate(rows, 1) if stranger.name in row)
            assert f"row {number}," in str(stranger.reading), seed
