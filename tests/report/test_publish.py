import csv
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from textwrap import wrap

import pandas as pd
import pytest
from matplotlib.figure import Figure as Canvas

from qapbench import load
from qapbench.core.errors import InputError
from qapbench.papers import find_report
from qapbench.report.document import File, Table
from qapbench.report.folder import file_stem
from qapbench.report.publish import write_report
from qapbench.report.style import line_style, name_scales
from qapbench.report.writers.latex import latex_table
from qapbench.report.writers.markdown import markdown_table
from qapbench.report.writers.terminal import terminal_text
from tests.report.records import failed, publish, record, sweep

SCRIPT = "<script>alert(1)</script>"
LABELS = ["=1+1", SCRIPT, "[x]\\input{y} & 5% _a^b ~ #1 $ | * \x1b[2J Íris Ǐ ą α ± 倉庫"]
OWN = "../$\\frac$"


def program(name):
    if not shutil.which(name) and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    return name


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """A study with awkward names, a planner's instance and a failure: its folder and its text."""
    folder = tmp_path_factory.mktemp("study") / "output"
    records = sweep(["nug12", OWN], [("tabu", {"k": 1}), ("tabu", {"k": 2}), ("=a_$", {})], 3)
    details = {"lower_bound": 5000, "assignment": list(zip(LABELS, "BCA", strict=True))}
    for run in records:
        if run["instance"] == OWN:
            run.update(best_known=None, details=details)
    records += [failed(instance=name, solver=SCRIPT) for name in ("nug12", OWN)]
    at_hand = dict.fromkeys(run["digest"] for run in records)
    return folder, publish(
        records, folder, title=SCRIPT, machine={"cpu": SCRIPT}, instances=at_hand
    )


def test_every_table_and_figure_comes_in_every_form(report):
    folder, _ = report
    points = {"convergence", "ecdf", "performance_profile", "anytime"}
    figures = points | {"time_to_target", "heat_map_tabu", "box_plots"}
    for suffix in ("csv", "md", "tex"):
        stems = {path.stem for path in folder.glob(f"*.{suffix}")}
        assert stems >= (figures - points) | {"main", "solvers", "ranks", "wilcoxon", "failures"}
        assert points.isdisjoint(stems) if suffix == "tex" else points <= stems
    for suffix in ("png", "pdf"):
        assert {p.stem for p in folder.glob(f"*.{suffix}")} == figures | {"critical_difference"}
    assert len(pd.read_csv(folder / "runs.csv")) == 20
    assert list(folder.parent.iterdir()) == [folder]


def test_a_planner_gets_the_answer_by_name(report):
    folder, text = report
    assert "has cost 6124; the lower bound is 5000" in " ".join(text.split())
    assert "\x1b" not in text
    saved = folder / "solutions" / file_stem(OWN)
    assert saved.with_suffix(".sln").read_text().split() == ["3", "6124", "2", "3", "1"]
    with saved.with_suffix(".csv").open(encoding="utf-8") as rows:
        assert list(csv.reader(rows))[1:] == [["'=1+1", "B"], [SCRIPT, "C"], [LABELS[2], "A"]]


def test_the_page_holds_no_script_and_links_to_nothing(report):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed((report[0] / "report.html").read_text(encoding="utf-8"))
    assert "script" not in {tag for tag, _ in tags}
    links = [given[name] for _, given in tags for name in ("src", "href") if name in given]
    assert len(links) > 5
    assert all(link.startswith(("data:", "#")) for link in links)


def test_the_page_opens_offline_without_errors(report, tmp_path):
    command = [program("chromium"), "--headless", "--no-sandbox", f"--user-data-dir={tmp_path}"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", "--enable-logging=stderr", "--dump-dom"]
    page = (report[0] / "report.html").as_uri()
    done = subprocess.run([*command, page], capture_output=True, text=True, timeout=120, check=True)
    assert "Results by instance" in done.stdout
    assert ":CONSOLE" not in done.stderr


def test_the_latex_compiles_with_booktabs_alone_and_fits_two_columns(report, tmp_path):
    tables = [path.read_text(encoding="ascii") for path in sorted(report[0].glob("*.tex"))]
    large = pd.DataFrame({(f"K = {k}", name): [123456] * 100 for k in range(9) for name in "abc"})
    tables.append(latex_table(Table("large", "Large", large)))
    letters = "".join(map(chr, [*range(0x500), *range(0x2000, 0x2300)]))
    tables.append(latex_table(Table("all", "All", pd.DataFrame({"a": wrap(letters, 80)}))))
    preamble = r"\documentclass[twocolumn]{article}\usepackage{booktabs}\begin{document}"
    # The box that centres a table would hide its overflow.
    tables[:-1] = [re.sub(r"\\makebox\[\\linewidth\]", r"\\mbox", table) for table in tables[:-1]]
    tables[-1] += r"\ref{tab:main} \ref{tab:large-2}"
    (tmp_path / "all.tex").write_text(preamble + "\\clearpage\n".join(tables) + r"\end{document}")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    for _ in range(2):  # The second pass resolves the labels.
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout
    assert not re.search(r"too large|Overfull \\hbox|Reference .* undefined", done.stdout)


def test_latex_spells_accents_and_gives_other_letters_by_number():
    table = Table("t", "Ǐ é ± 5% Ħ 倉", pd.DataFrame({"a": [1]}))
    assert r"{\v{I} \'e \ensuremath{\pm} 5\% (U+0126) (U+5009)}" in latex_table(table)


def test_an_axis_says_when_it_is_not_linear():
    ax = Canvas().subplots()
    ax.set(xscale="log", xlabel="seconds", ylabel="gap (%)")
    ax.set_yscale("symlog", linthresh=1)
    name_scales(name_scales(ax))
    assert (ax.get_xlabel(), ax.get_ylabel()) == (
        "seconds, log scale",
        "gap (%), log scale above 1",
    )


def test_twelve_series_differ_without_their_colours():
    assert len({line_style(index)["marker"] for index in range(12)}) == 12


def test_markdown_keeps_markup_as_text():
    table = Table("t", "<b>", pd.DataFrame({"a_b": ["x|y\n*z* [l](u) _i_"]}))
    expected = ["&lt;b&gt;", "", "| a_b |", "| :-- |", r"| x\|y \*z\* \[l\](u) \_i\_ |"]
    assert markdown_table(table).splitlines() == expected


def test_a_wide_table_is_split_to_fit_the_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    data = pd.DataFrame({"name": ["nug30"]} | {f"column{at}": [1000 + at] for at in range(6)})
    text = terminal_text("Title", [Table("t", "Caption", data)])
    assert max(map(len, text.splitlines())) <= 40
    assert text.count("nug30") == 2
    assert all(str(1000 + at) in text for at in range(6))


def test_a_later_report_removes_stale_tables_and_nothing_else(report, tmp_path):
    folder = shutil.copytree(report[0], tmp_path / "output")
    for path in (folder / "notes.csv", tmp_path / "outside.csv"):
        path.write_text("mine")
    with (folder / ".report-files").open("a") as listed:
        listed.write("../outside.csv\n")
    assert "No run has finished" in publish([], folder, title="Empty")
    left = {path.name for path in folder.iterdir()}
    always = {".report-files", "overview.md", "report.html", "runs.csv", "solutions"}
    assert left == always | {"notes.csv"}
    assert (tmp_path / "outside.csv").exists()


def test_a_reader_never_sees_part_of_a_file(tmp_path):
    def write_and_read(letter):
        write_report(tmp_path, "", [File("table.csv", letter * 200_000)], {})
        seen = (tmp_path / "table.csv").read_text()
        return len(seen), len(set(seen))

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, "abcd" * 10)) == {(200_000, 1)}
    assert not list(tmp_path.glob("*.part"))


def test_file_names_are_safe_and_distinct():
    names = ["a/b", "a_b", "a:b", "..", "", "CON", "-rf", "x" * 300, "倉" * 300]
    stems = list(map(file_stem, names))
    assert len(set(stems)) == len(names)
    assert all(stem[0].isalnum() and "/" not in stem and len(stem.encode()) < 200 for stem in stems)
    assert file_stem("fábrica-2.v1") == "fábrica-2.v1"


def test_a_cost_below_the_best_known_is_announced_and_a_lone_run_gets_no_statistics(tmp_path):
    text = " ".join(publish([record(cost=6000)], tmp_path, title="One").split())
    assert "6000, below the best known, 6124" in text
    assert {path.name for path in tmp_path.glob("*.png")} == {"convergence.png"}


@pytest.mark.parametrize("name", ["drezner.table", "drezne.table1", "drezner", "os.system"])
def test_a_bad_report_name_is_refused(name):
    with pytest.raises(InputError, match="unknown report"):
        find_report(name)


def test_a_catalogue_instance_gets_no_solution_file(tmp_path):
    publish([record(digest=load("nug30").digest)], tmp_path, title="Public")
    assert not (tmp_path / "solutions").exists()


def test_a_very_long_table_says_where_the_rest_is():
    text = markdown_table(Table("long", "Long", pd.DataFrame({"row": range(1500)})))
    assert "| 999 |\n\nThis shows 1000 of 1500 rows" in text
    assert "long.csv" in text
