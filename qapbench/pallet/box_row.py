"""One row of a list of boxes: its instance, and what seems wrong with it."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import prod

from qapbench.core.errors import InputError
from qapbench.files.numerals import STORED, complaint, plain
from qapbench.files.words import label
from qapbench.pallet.box_units import sides_in
from qapbench.pallet.instance import ENTRY_OPTIONS, OPTIONS, Instance
from qapbench.pallet.sizes import SIDES, Size, as_text, flag, inch_fraction, quantity, size

Record = Mapping[str, str]
"""The cells that are not empty, by what their column holds."""

_MOST_USUAL = 5_000  # boxes


def instance_of(
    record: Record, defaults: Record, mark: str | None, scales: Mapping[str, Fraction]
) -> Instance:
    """`defaults` are the entry's pallet and options, and `scales` convert to their unit."""

    def number(text: str, what: str) -> str:
        bare = text.removesuffix('"').removesuffix("″").strip()
        if (exact := plain(bare, mark) or inch_fraction(bare)) is None:
            raise InputError(f"{what}: {complaint(text) if text else 'the cell is empty'}")
        exact = f"{float(exact):.15g}" if text.startswith(STORED) else exact
        return (
            as_text(quantity(exact, what, may_be_zero=True) * scales[what])
            if what in scales
            else exact
        )

    def sides(part: str) -> Size | None:
        keys = [f"{part}_{side}" for side in SIDES]
        if part in record:
            return size([number(text, part) for text, _ in sides_in(record[part])], part)
        if not any(key in record for key in keys):
            return None
        if part == "pallet" and usual and not any(key in record for key in keys[:2]):
            return size([*usual[:2], number(record[keys[2]], keys[2])], part)
        given = keys[: 3 if keys[2] in record else 2]
        return size([number(record.get(key, ""), key) for key in given], part)

    usual = size(defaults["pallet"], "pallet") if "pallet" in defaults else ()
    pallet, box = sides("pallet") or usual, sides("box")
    if box is None:
        raise InputError("no box is given")
    if not pallet:
        raise InputError("no pallet is given; add pallet columns, or write 1200x800:FILE")
    if len(box) == 3:
        pallet += usual[len(pallet) :]  # A row's pallet keeps the entry's height.
    options = {key: defaults[key] for key in ENTRY_OPTIONS if key in defaults}
    for key in record.keys() & OPTIONS:
        options[key] = label(record[key]) if key == "upright" else number(record[key], key)
    # On a pallet without a height, a list's boxes make one upright layer.
    return Instance.checked(pallet, box[: len(pallet)], **options)


def doubts(instance: Instance, defaults: Record) -> Iterator[str]:
    """Each is a clause, with `{rows}` for the rows of which it is true."""
    for key in _conflicts(instance, defaults):
        yield f"in {{rows}}, the row's own {key} overrides {key}={defaults[key]}"
    if prod(instance.pallet) > _MOST_USUAL * prod(instance.box):
        yield f"in {{rows}}, over {_MOST_USUAL:,} boxes may fit; do the units agree?"
    if not any(floor.grid_count() for floor in instance.floors.values()):
        yield "in {rows}, the box does not fit on the pallet; do the units agree?"
    elif not instance.most_by_weight:
        yield "in {rows}, one box outweighs max_weight; is its weight in grams?"


def _conflicts(instance: Instance, defaults: Record) -> Iterator[str]:
    """The keys that the entry of `instances` sets, but for which this row has another value."""
    for key, given in defaults.items():
        if key == "pallet":
            is_kept = instance.pallet[: len(usual := size(given, key))] == usual
        elif key == "upright":
            is_kept = instance.upright == flag(given, key) or not instance.has_heights
        elif key in OPTIONS:
            is_kept = getattr(instance, key) == quantity(given, key, may_be_zero=True)
        else:
            continue
        if not is_kept:
            yield key
