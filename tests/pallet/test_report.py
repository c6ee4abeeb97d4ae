import csv
import json
from dataclasses import asdict
from threading import Event
from xml.etree import ElementTree

import pytest
from PIL import Image

from qapbench.core.incumbent import Incumbent
from qapbench.core.run import Reference, Trial
from qapbench.core.stop import Stop
from qapbench.pallet.problem import PALLET
from tests.report.records import publish, record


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
    assert min(box["x"] for box in saved["boxes"]) == -0.25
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


def test_a_sweep_shows_success_by_setting(tmp_path):
    runs = [pallet_record("E18", "dowsland", r, boxes=n) for n in (20, 27) for r in range(3)]
    publish(runs, tmp_path, title="")
    with (tmp_path / "pallet_success.csv").open() as stream:
        easy, impossible = csv.DictReader(stream)
    assert (easy["solved"], impossible["solved"]) == ("3", "0")
    assert float(easy["percent_low"]) == pytest.approx(43.85, abs=0.01)
    assert (tmp_path / "solved_dowsland.png").exists()
