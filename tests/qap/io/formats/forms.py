"""Writes known matrices in the forms that people's files take."""

import csv
import gzip
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import xlwt

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
DEPARTMENTS = ["Büro", "Lager, Nord", 'Tor "3"', "=SUM(A1)", "Hall 2", "Café", "<b>", "R&D; lab"]
TITLES = ["Plant layout 2024", "12 departments, revised 3 May", "Nugent 4 x 3", "Größe: n = 7"]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def save(rng, path, text):
    """With any encoding and line end, and perhaps packed."""
    content = text.replace("\n", pick(rng, ["\n", "\r\n", "\r"])).encode(pick(rng, ENCODINGS))
    path.write_bytes(gzip.compress(content) if rng.random() < 0.2 else content)
    return path


def dat_text(rng, matrices, optimum=None):
    n = len(matrices[0])
    separator = pick(rng, [" ", "   ", "\t", ",", ", ", ";"])
    spell = pick(rng, [str, str, "{:.17e}".format, "{:+}".format, lambda x: str(float(x))])
    on_top = rng.random() < 0.5
    lines = [pick(rng, TITLES)] * rng.integers(2)
    lines.append(f"{n} {optimum}" if optimum is not None and on_top else str(n))
    for matrix in matrices:
        lines.append(pick(rng, ["", "Matrix 2", "# 1 2 3", "% 4 5", "// 6", "-----"]))
        numbers = [spell(number) for number in matrix.ravel().tolist()]
        width = pick(rng, [n, n, 1, 7, n * n])
        lines += [separator.join(numbers[at : at + width]) for at in range(0, n * n, width)]
    if optimum is not None and not on_top:
        lines.append(str(optimum))
    return "\n".join(lines) + pick(rng, ["", "\n", "\n\n", "\n\x1a", "\nEOF\n"])


def plant(rng, facilities, n):
    """Sparse flows and symmetric distances."""
    shape = (facilities, facilities)
    flow = rng.integers(1, 40, shape) * (rng.random(shape) < pick(rng, [0.4, 0.8, 1]))
    flow[0, -1] = 3
    np.fill_diagonal(flow, 0)
    flow = pick(rng, [flow, flow, np.triu(flow), np.triu(flow).T, np.triu(flow) + np.triu(flow).T])
    distance = np.triu(rng.integers(1, 90, (n, n)), 1) * pick(rng, [1, 0.25])
    return flow, distance + distance.T


def grid(rng, matrix, *, labels, blank_zeros=False, triangle=False, gaps=False):
    """Rows of cells, with None for an empty one, and the names that they give."""
    n = len(matrix)
    keep = pick(rng, [np.tri(n), np.tri(n).T]) if triangle else np.ones((n, n))
    rows = np.where((keep == 0) | ((matrix == 0) & blank_zeros), None, matrix).tolist()
    names = {"none": None, "numbers": list(range(101, 101 + n))}.get(labels, DEPARTMENTS[:n])
    if labels == "columns":
        rows.insert(0, names)
    elif labels == "rows":
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    elif names:
        order = rng.permutation(n) if labels == "both" else range(n)
        rows = [[name, *(row[j] for j in order)] for name, row in zip(names, rows, strict=True)]
        rows.insert(0, [pick(rng, [None, "From/To"]), *(names[j] for j in order)])
    blank = [None] * len(rows[0])
    if gaps:
        rows.insert(rng.integers(1, len(rows) + 1), blank)
    if rng.random() < 0.4:
        rows = [[pick(rng, TITLES), *blank[1:]], *[blank] * gaps, *rows]
    return rows, names and tuple(map(str, names))


def csv_text(rows, separator=",", decimal="."):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(
        [str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return stream.getvalue()


def write_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for row in sheet.iter_rows():
            for cell in row:
                if cell.value in DEPARTMENTS:
                    cell.data_type = "s"
    book.save(path)
    return path


def write_xls(path, **sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if value == "#N/A":
                    sheet.row(i).set_cell_error(j, 42)
                elif value is not None:
                    sheet.write(i, j, value)
    book.save(str(path))
    return path


def write_ods(path, **sheets):
    def cell(value):
        if value is None or isinstance(value, str):
            return f'<t:table-cell o:value-type="string"><x:p>{value or ""}</x:p></t:table-cell>'
        return f'<t:table-cell o:value-type="float" o:value="{value}"/>'

    edge = '<t:table-cell t:number-columns-repeated="16000"/></t:table-row>'
    tables = "".join(
        f'<t:table t:name="{name}">'
        + "".join(f"<t:table-row>{''.join(map(cell, row))}{edge}" for row in rows)
        + f'<t:table-row t:number-rows-repeated="1048000">{edge}</t:table>'
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in (("o", "office"), ("t", "table"), ("x", "text"))
    )
    with zipfile.ZipFile(path, "w") as archive:
        content = f"<o:document {spaces}><o:spreadsheet>{tables}</o:spreadsheet></o:document>"
        archive.writestr("content.xml", content)
    return path


def edited(path, *changes):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile("edited", "w") as new:
        for name in old.namelist():
            content = old.read(name).decode()
            for before, after in changes:
                content = content.replace(before, after)
            new.writestr(name, content)
    return Path("edited")


def rows_of(text):
    """The rows of a CSV text, with whole numbers as numbers and None for an empty cell."""
    lines = text.removesuffix("\n").split("\n")
    return [[int(c) if c.isdecimal() else c or None for c in line.split(",")] for line in lines]
