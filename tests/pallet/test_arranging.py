"""Where the layers lie, in what order, and how well they carry each other."""

import random
from itertools import pairwise, permutations, product
from pathlib import Path

import pytest

from qapbench.core.errors import InputError
from qapbench.pallet import solve
from qapbench.pallet.check import check_support
from qapbench.pallet.problem import PALLET
from tests.pallet.plain import assert_valid, layers_of, least_support, most_boxes, shared_area

EURO = (1200, 800, 1500)


def load(pallet, box, **options):
    return solve(pallet, box, iterations=20_000, **options)


def cartons(count):
    draw = random.Random(0).randint
    return [(draw(150, 600), draw(150, 600), draw(150, 600)) for _ in range(count)]


def span(boxes, axis):
    return min(box[axis] for box in boxes), max(box[axis] + box[axis + 2] for box in boxes)


def mirrors(layer, full):
    across, up = (sum(span(full, axis)) for axis in (0, 1))
    return [
        [(across - x - dx if a else x, up - y - dy if b else y, dx, dy) for x, y, dx, dy in layer]
        for a, b in product((False, True), repeat=2)
    ]


def bridging(layers):
    """The boxes that rest on several others."""
    pairs = ((box, lower) for lower, upper in pairwise(layers) for box in upper)
    return sum(sum(shared_area(box, other) > 0 for other in lower) > 1 for box, lower in pairs)


def test_a_load_that_fits_the_deck_does_not_overhang():
    assert load((1200, 800), (390, 260), overhang=25).boxes == load((1200, 800), (390, 260)).boxes


def test_overhang_is_even_and_only_along_the_side_that_gains():
    layout = load((1200, 800), (410, 390), overhang=25)
    assert layout.count == 6
    assert (span(layout.boxes, 0), span(layout.boxes, 1)) == ((-5, 1205), (0, 800))
    assert layout.least_support == pytest.approx(385 / 390)


def test_a_weight_limit_can_make_overhang_needless():
    layout = load((100, 40, 90), (60, 40, 30), overhang=10, box_weight=1, max_weight=3)
    assert layout.count == 3
    assert_valid(layout, (100, 40, 90), (60, 40, 30))


def test_no_less_overhang_holds_as_many_by_set_packing():
    draw = random.Random(1).randint
    for _ in range(25):
        pallet, box = (draw(8, 14), draw(7, 10)), (draw(4, 6), draw(2, 3))
        layout = load(pallet, box, overhang=1)
        assert_valid(layout, pallet, box, overhang=1)
        assert layout.count == most_boxes(pallet[0] + 2, pallet[1] + 2, *box)
        spans = [span(layout.boxes, axis) for axis in (0, 1)]
        room = [max(side, high - low) for side, (low, high) in zip(pallet, spans, strict=True)]
        for axis, (low, high) in enumerate(spans):
            if low < 0 or high > pallet[axis]:
                assert abs(low + high - pallet[axis]) <= 1
                less = [side - (at == axis) for at, side in enumerate(room)]
                assert most_boxes(*less, *box) < layout.count


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"overhang": 25},
        {"box_weight": 1, "max_weight": 23},
        {"solver": "dowsland", "moves": 20, "seed": 1, "overhang": 10},
    ],
)
def test_loads_are_valid_keep_their_count_and_state_their_support(options):
    for box in cartons(40):
        usual = load(EURO, box, **options)
        for layout in usual, load(EURO, box, centre=True, interlock=True, **options):
            assert layout.count == usual.count
            assert_valid(layout, EURO, box, options.get("overhang", 0))
            assert layout.least_support == pytest.approx(
                least_support(EURO, layers_of(layout.boxes))
            )
            check_support(layout._instance, layout._tiers, layout.least_support)


@pytest.mark.parametrize("options", [{}, {"overhang": 30}, {"box_weight": 1, "max_weight": 17}])
def test_no_order_or_turn_of_the_layers_is_better(options):
    pallet, compared = (1200, 800, 1100), 0
    for box in cartons(120):
        layout = load(pallet, box, **options)
        layers = layers_of(layout.boxes)
        if layout.least_support == 1 or len(layers) > 4 or layout.count > 30:
            continue
        heights = [dz for _, dz in sorted({(each[2], each[5]) for each in layout.boxes})]
        kinds = list(zip(heights, layers, strict=True))
        turns = [
            mirrors(layer, [each for h, other in kinds if h == height for each in other])
            for height, layer in kinds
        ]
        stacks = (stack for order in permutations(turns) for stack in product(*order))
        assert layout.least_support == pytest.approx(max(least_support(pallet, s) for s in stacks))
        compared += 1
    assert compared >= 5


def test_other_stacks_and_patterns_serve_only_unsteady_loads_and_only_on_request():
    loads = {box: load(EURO, box) for box in cartons(200)}
    unsteady = {box: layout for box, layout in loads.items() if layout.least_support < 0.75}
    rebuilt = {box: load(EURO, box, interlock=True) for box in unsteady}
    assert (len(unsteady), sum(each.least_support < 0.75 for each in rebuilt.values())) == (8, 2)
    for box, layout in rebuilt.items():
        assert layout.count == unsteady[box].count
        assert layout.least_support >= unsteady[box].least_support
        assert_valid(layout, EURO, box)


def test_centre_leaves_equal_margins():
    boxes = load((1200, 800), (390, 260), centre=True).boxes
    assert (span(boxes, 0), span(boxes, 1)) == ((15, 1185), (10, 790))


def test_interlock_mirrors_every_second_layer():
    columns, bonded = (
        layers_of(load((1200, 1000, 1000), (400, 300, 200), upright=True, interlock=each).boxes)
        for each in (False, True)
    )
    assert bonded[::2] == columns[::2]
    assert bonded[1] == bonded[3] in mirrors(columns[0], columns[0])[1:]
    assert bridging(bonded) > bridging(columns) == 0


def test_interlock_changes_a_load_only_to_bond_it_and_leaves_it_steady():
    for box in [(400, 400, 300), *cartons(60)]:
        plain, bonded = load(EURO, box), load(EURO, box, interlock=True)
        assert bonded.least_support >= min(plain.least_support, 0.75)
        if bonded.boxes != plain.boxes and plain.least_support >= 0.75:
            assert bridging(layers_of(bonded.boxes)) > bridging(layers_of(plain.boxes))


def test_layers_of_thousands_are_arranged():
    layout = solve((1200, 800, 47), (19, 13, 11), iterations=0, interlock=True)
    assert len(layout._tiers) > 1
    check_support(layout._instance, layout._tiers, layout.least_support)


def test_the_options_enter_the_digest_only_when_set():
    endings = "", ":centre=no:interlock=false", ":centre=true", ":interlock=yes"
    digests = [PALLET.instances(f"9x9x9:3x2x1{ending}", {})[0].digest for ending in endings]
    assert digests[0] == digests[1]
    assert len(set(digests)) == 3
    with pytest.raises(InputError, match="centre must be true or false"):
        solve((9, 9), (3, 2), centre="middle")


def test_a_list_takes_them_from_its_entry_and_not_from_its_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("boxes.csv").write_text("length,width,height,centre,interlock\n3,2,1,Leeds,yes\n")
    for options in "", ":centre=true:interlock=true":
        (instance,) = PALLET.instances(f"9x9x9:boxes.csv{options}", {})
        assert instance.spec == f"9x9x9:3x2x1{options}"


@pytest.mark.parametrize(
    ("spec", "revision"),
    [
        ("E16", "1"),
        ("1200x800x1200:330x240x180:upright=true", "1"),
        ("120x80x100:40x30x20", "1.2"),
        ("1200x800x1200:330x240x180", "1.3"),
        ("E16:overhang=1", "1.3"),
    ],
)
def test_a_run_that_cannot_have_changed_keeps_its_revision(spec, revision):
    (instance,) = PALLET.instances(spec, {})
    assert PALLET.revision(instance, PALLET.strategies["auto"], {}) == revision
