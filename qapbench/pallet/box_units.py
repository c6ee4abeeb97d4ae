"""The units of a list of boxes, and the conversion of its lengths to the unit of the pallet."""

import re
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from qapbench.core.errors import listed
from qapbench.files.records import Records
from qapbench.files.units import METRES, WEIGHTS, split_unit, symbol
from qapbench.pallet.box_header import is_of_weights
from qapbench.pallet.sizes import TIMES, size

_POSSIBLE, _USUAL, _COMMON = (0.13, 3.5), (0.55, 3), (0.35, 1.7)  # a pallet's width, in metres
_IN_A_UNIT = re.compile(
    r"(?i)(?<!pallet )\b(?:size|dimension|measure)\w*(?:\W+(?:are|in))*\W+(\w+)"
)


def sides_in(cell: str) -> list[tuple[str, str]]:
    """The numbers in a size such as `400 x 300 mm`, each with any unit that it shows."""
    parts = ((text, split_unit(text)) for text in TIMES.split(cell))
    return [split if split[1] in METRES else (text, "") for text, split in parts]


def bare_cells(
    records: Records, columns: Mapping[str, int], defaults: Mapping[str, str]
) -> tuple[dict[int, dict[str, str]], dict[int, dict[str, Fraction]]]:
    """For each row, its cells without their units, and the factors of any lengths to convert."""
    cells: dict[int, dict[str, str]] = {row: {} for row in records.rows}
    lengths: dict[tuple[int, str], set[str]] = {}
    weights: set[str] = set()
    heavy = [at for at, heading in enumerate(records.header.headings) if is_of_weights(heading)]
    stated = [
        records.stated_units([*columns.values(), *heavy], METRES),
        records.stated_units([at for key, at in columns.items() if "weight" in key], WEIGHTS),
    ]
    titles = " ".join(records.table.titles.values())
    titled = {symbol(word) for word in _IN_A_UNIT.findall(titles)} & METRES.keys()
    for key, column in columns.items():
        is_text = key in ("name", "upright", "box", "pallet")
        texts, shown = (records.labels(column), {}) if is_text else records.bare(column)
        for row in filter(texts.__getitem__, texts):
            cells[row][key] = texts[row]
            units = {shown.get(row, ""), stated["weight" in key].get(row, "")}
            units |= records.heading_units(column)
            if key in ("box", "pallet"):
                units.update(unit for _, unit in sides_in(texts[row]))
            if "weight" in key:
                weights |= units - {""} or {""}
            elif key not in ("name", "upright"):
                lengths[row, key] = units - {""}
    if len(titled) == 1 and not any(lengths.values()):
        lengths = {(row, key): titled if key.startswith("box") else set() for row, key in lengths}
    records.table.check_units(weights, "the list")
    if weights == {"g"} and "max_weight" in defaults:
        records.table.remark("max_weight is taken to be in grams, as the boxes' weights are")
    is_shared = "pallet" in defaults and columns.keys().isdisjoint(("pallet", "pallet_length"))
    pallet = min(size(defaults["pallet"], "pallet")[:2]) if is_shared else None
    return cells, _factors(records, lengths, pallet)


def _factors(
    records: Records, lengths: dict[tuple[int, str], set[str]], pallet: Fraction | None
) -> dict[int, dict[str, Fraction]]:
    """Lengths are converted only if their units cannot be the pallet's, and its size tells that."""
    table, units = records.table, set().union(*lengths.values())
    factors: dict[int, dict[str, Fraction]] = defaultdict(dict)

    def fits(unit: str, span: tuple[float, float]) -> bool:
        return pallet is None or unit not in METRES or span[0] <= pallet * METRES[unit] <= span[1]

    is_unlikely = not all(fits(unit, _POSSIBLE) for unit in units)
    targets = [unit for unit in ("mm", "cm", "m") if pallet and fits(unit, _USUAL)]
    is_clear = units <= METRES.keys() and all(len(each) < 2 for each in lengths.values())
    if (is_unlikely or len(units) > 1) and targets and is_clear:
        by_row: dict[int, set[str]] = defaultdict(set)
        for (row, _), own in lengths.items():
            by_row[row] |= own
        for (row, key), own in lengths.items():  # A box's side without a unit has the others'.
            if len(own := own or (by_row[row] if key.startswith("box") else set())) == 1:
                factors[row][key] = METRES[min(own)] / METRES[targets[0]]
        others = listed(sorted(units.difference(targets)))
        table.remark(f"sizes in {others} are converted to {targets[0]}, as the pallet's must be")
    elif (unit := table.check_units(units, "the list")) and not fits(min(units), _COMMON):
        table.remark(f"the sizes are{unit[1:]}, which is an unlikely unit for the pallet")
    return factors
