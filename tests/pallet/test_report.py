import csv
import json
from dataclasses import asdict
from pathlib import Path
from threading import Event
from xml.etree import ElementTree

import pandas as pd
import pytest
from PIL import Image

from qapbench.cli import main
from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Reference, Trial
from qapbench.core.stop import Stop
from qapbench.pallet.problem import PALLET
from tests.pallet.plain import layers_of, least_support
from tests.report.records import publish, record


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pallet_record(spec, solver="auto", repeat=0, name=None, **parameters):
    """The record of a real run."""
    (instance,), strategy = PALLET.instances(spec, {}), PALLET.strategies.resolve(Reference(solver))
    validated = strategy.validate(parameters)
    outcome = PALLET.run(instance, strategy, Trial(validated, Stop(), repeat), Event(), Incumbent())
    case = {"problem": "pallet", "digest": instance.digest, "n": instance.n, "best_known": 0}
    given = {"parameters": validated, "repeat": repeat, **case, **asdict(outcome)}
    return record(name or instance.name, solver, **given)


def test_the_best_layout_is_saved_in_four_forms(tmp_path):
    spec = "11.5x9.5:2.6x1.5:overhang=0.25"
    runs = [pallet_record(spec, "dowsland", name="tea", boxes=5), pallet_record(spec, name="tea")]
    assert "proved" in publish(runs, tmp_path, title="")
    saved = json.loads((tmp_path / "layouts/tea.json").read_text())
    assert (saved["count"], saved["optimal"], saved["box"]) == (29, True, [2.6, 1.5])
    assert min(box["x"] for box in saved["boxes"]) == -0.2
    with (tmp_path / "layouts/tea.csv").open() as stream:
        rows = [{key: float(text) for key, text in row.items()} for row in csv.DictReader(stream)]
    assert rows == saved["boxes"]
    drawing = ElementTree.parse(tmp_path / "layouts/tea.svg")
    assert len(drawing.findall(".//*[@id='PolyCollection_1']/{*}path")) == 29
    with Image.open(tmp_path / "layouts/tea.png") as image:
        assert image.format == "PNG"


def test_loads_empty_pallets_and_awkward_names(tmp_path):
    names = {"8x6x5:4x3x2": "$a^$ <b>", "9x9:10x1": "Tea", "9x9:3x3": "tea"}
    publish([pallet_record(spec, name=name) for spec, name in names.items()], tmp_path, title="")
    files = list(tmp_path.glob("layouts/*.json"))
    assert len({file.name.casefold() for file in files}) == 3
    saved = {layout["instance"]: layout for layout in (json.loads(f.read_text()) for f in files)}
    assert saved["Tea"]["boxes"] == []
    assert saved["$a^$ <b>"]["layers"] == 2
    assert max(box["z"] + box["dz"] for box in saved["$a^$ <b>"]["boxes"]) == 5


def test_support_is_shown_and_each_distinct_layer_is_drawn(tmp_path):
    run = pallet_record("1200x1000x1000:400x300x200:upright=true:interlock=true", name="tea")
    assert "least support %" in publish([run], tmp_path, title="")
    saved = json.loads((tmp_path / "layouts/tea.json").read_text())
    layers = layers_of([tuple(box.values()) for box in saved["boxes"]])
    assert saved["least_support"] == pytest.approx(least_support(saved["pallet"], layers))
    assert (saved["per_layer"], saved["interlock"]) == ("5 × 10", True)
    assert "support" not in (tmp_path / "pallets.csv").read_text()
    drawing = (tmp_path / "layouts/tea.svg").read_text()
    assert "layers 1, 3, 5: 10 boxes" in drawing
    assert "layers 2, 4: 10 boxes" in drawing


def test_a_later_revision_s_load_is_preferred_at_an_equal_count(tmp_path):
    new = pallet_record("5x3:4x3:overhang=0.4", name="tea") | {"revision": "1.3"}
    old = new | {"id": "old", "revision": "1", "solution": "(-0.4,-0.4,4,3)"}
    publish([old, new], tmp_path, title="")
    assert pd.read_csv(tmp_path / "layouts/tea.csv")["x"].tolist() == [0]


def test_a_sweep_shows_success_by_setting(tmp_path):
    runs = [pallet_record("E18", "dowsland", r, boxes=n) for n in (20, 27) for r in range(3)]
    publish(runs, tmp_path, title="")
    with (tmp_path / "pallet_success.csv").open() as stream:
        easy, impossible = csv.DictReader(stream)
    assert (easy["solved"], impossible["solved"]) == ("3", "0")
    assert float(easy["percent_low"]) == pytest.approx(43.85, abs=0.01)
    assert (tmp_path / "solved_dowsland.png").exists()


def cartons(count, length=300):
    rows = (f"c{at},{length},{200 + at},250\n" for at in range(count))
    Path("cartons.csv").write_text("name,length,width,height\n" + "".join(rows))
    return ["instances=1200x800x1500:cartons.csv", "output=out"]


def saved(suffix):
    return {file.stem for file in Path("out/layouts").glob(f"*.{suffix}")}


def test_a_long_list_has_every_answer_but_ten_drawings_and_a_short_text(capsys):
    assert main(cartons(320)) == 0
    assert saved("svg") == saved("png") == {f"c{at}" for at in range(10)}
    assert saved("csv") == saved("json") == set(pd.read_csv("out/pallets.csv")["instance"])
    assert len(saved("csv")) == 320
    assert ">c319<" in Path("out/report.html").read_text()
    text = capsys.readouterr().out
    assert len(text.splitlines()) < 50
    for words in "optimal: 320 of 320", "drew 10 of 320", "report_options.drawings=all":
        assert words in " ".join(text.split())


def test_a_list_of_fifty_is_drawn_and_printed_whole(monkeypatch, capsys):
    monkeypatch.setattr("qapbench.pallet.report.files.drawings", lambda best: {"svg": ""})
    assert main(cartons(50)) == 0
    assert len(saved("svg")) == 50
    assert "c49 " in capsys.readouterr().out


def test_the_rest_are_drawn_later_without_solving(monkeypatch, caplog):
    monkeypatch.setattr("qapbench.pallet.report.files.drawings", lambda best: {"svg": ""})
    assert main([*cartons(51), "report_options.drawings=0"]) == 0
    assert not saved("svg")
    monkeypatch.setattr(type(PALLET), "run", None)
    again = ["task=report", "output=out"]
    assert main([*again, "report_options.drawings=2", "report_options.instances=[c21,c1*]"]) == 0
    assert saved("svg") == {"c21", "c1"}
    assert len(pd.read_csv("out/pallets.csv")) == 51
    assert "| c2 |" not in Path("out/pallets.md").read_text()
    assert main([*again, "report_options.drawings=all"]) == 0
    assert len(saved("svg")) == 51
    assert "ignored" not in caplog.text


def test_a_drawing_stays_until_its_load_changes():
    assert main(cartons(2)) == main([*cartons(2), "report_options.drawings=0"]) == 0
    assert saved("svg") == saved("png") == {"c0", "c1"}
    assert main([*cartons(2, length=400), "report_options.drawings=1"]) == 0
    assert saved("svg") == saved("png") == {"c0"}


@pytest.mark.parametrize("value", ["some", -1, 1.5, True, ["E18"]])
def test_a_bad_number_of_drawings_is_ignored_with_a_warning(value, caplog):
    publish([pallet_record("E18")], Path("out"), title="", options={"drawings": value})
    assert "drawings must be all or an integer of at least 0" in caplog.text
    assert saved("svg") == {"E18"}
