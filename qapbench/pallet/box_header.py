"""The header of a list of boxes: where it is, what separates its cells, and what they name."""

import logging
import re
from collections.abc import Sequence

from qapbench.core.errors import InputError
from qapbench.files.tables import label, unit_of, units_in, words_of
from qapbench.pallet.instance import OPTIONS
from qapbench.pallet.sizes import SIDES

TOP_LINES = 20
_COLUMNS = {
    **{f"{part}_{side}": f"{part}_{side}" for part in ("box", "pallet") for side in SIDES},
    **{side: f"box_{side}" for side in (*SIDES, "weight")},
    **{side[0]: f"box_{side}" for side in SIDES},
    **{column: column for column in ("box", "pallet", *OPTIONS)},
    **dict.fromkeys(("name", "instance", "product", "item", "sku", "id", "label", "code"), "name"),
}
# Any other heading is known by one of these words. A long one may end a compound word.
_STEMS = {
    "length": "length len l lange laenge longueur largo longitud comprimento lunghezza lengte",
    "width": "width breadth w b breite largeur ancho anchura largura larghezza breedte bredd",
    "height": "height ht h hohe hoehe hauteur alto altura altezza hoogte hojd",
    "depth": "depth d tiefe profondeur profundidad profundidade profondita diepte",
    "weight": "weight wt gewicht poids peso vikt",
    "name": "description name product item article artikel bezeichnung produkt produit producto "
    "produto articolo nom nombre nome naam sku",
}
_UPRIGHT = re.compile(
    "upright|(side|way|end) up|aufrecht|stehend|debout|lado arriba"
    "|(^|(keep|stay|store|ship|be) )vertical(ly| only)?$"
)
_OUTER = re.compile("case|carton|karton|box|outer|master|gross|brut|colis|caja|caixa")
_NOT_THE_BOX = re.compile(r"max|total|load|stack|layer|lage\b|gesamt|limit|tare|flute|wall")
_INNER = re.compile(r"\b(unit|each|piece|inner|net)")
_GROSS_WEIGHT, _NET_WEIGHT = (re.compile(rf"(?i)\b{letter}[./ ]*wt?\b") for letter in "gn")
_A_SIZE = re.compile(r"\d\s*[x×*]\s*\d", re.IGNORECASE)
_UNIT = re.compile(r"[\s_(\[]+(?:in )?(mm|cm|m|in|inch|inche|ft|kg|g|lb)s?\.?[)\]]?$")
_LOG = logging.getLogger(__name__)


def find_header(rows: Sequence[Sequence[str]]) -> int | None:
    """The index of the header's row, or None. A QAP's matrix is never taken for a box list."""
    for at, cells in enumerate(rows[:TOP_LINES]):
        names = {_exact(cell) for cell in cells} | {_loose(cell)[0] for cell in cells}
        below = rows[at + 1 : at + TOP_LINES]
        sides = {"box_length", "box_width", "box_depth"} & names
        if {"box_length", "box_width"} <= names or (len(sides) == 2 and "box_height" in names):
            if {"x", "y"} <= {label(cell).casefold() for cell in cells}:
                return None  # These are bays, with their coordinates and sizes.
            labels = {label(row[0]).casefold() for row in below if row}
            return None if len(labels & {label(c).casefold() for c in cells if c}) > 1 else at
        if "box" in names and _A_SIZE.search(" ".join(cell for row in below for cell in row)):
            return at
    return None


def read_header(origin: str, cells: Sequence[str], has_weight_limit: bool) -> dict[str, int]:
    """The position of each column that is understood."""
    names = [_exact(cell) for cell in cells]
    if "box_length" in names:  # then a column `box` can only say which box it is
        names = ["name" if name == "box" else name for name in names]
    columns = {name: names.index(name) for name in names if name in _COLUMNS.values()}
    if twice := [name for name in columns if name != "name" and names.count(name) > 1]:
        raise InputError(f"{origin}: two columns give {twice[0]}; write box_ or pallet_ first")
    found = _loose_columns(origin, cells, columns)
    plain = "box" in columns or {"box_length", "box_width"} <= columns.keys()
    if plain and not has_weight_limit and "max_weight" not in columns:
        found.pop("box_weight", None)  # It would change the instance's digest, and not its count.
    if not plain and "box" in columns:
        del columns["box"]
    columns |= found
    if (depth := columns.pop("box_depth", None)) is not None and "box" not in columns:
        for side in [side for side in SIDES if f"box_{side}" not in columns][:1]:
            columns[f"box_{side}"] = depth
            _LOG.warning(f"{origin}: {label(cells[depth])!r} is read as the box's {side}")
    for weights in (False, True):  # The lengths must share one unit, and so must the weights.
        alike = [cells[at] for key, at in columns.items() if ("weight" in key) == weights]
        units = {unit for cell in alike for unit in units_in(cell)}
        if len(units) > 1:
            raise InputError(f"{origin}: the header mixes {' and '.join(sorted(units))}; use one")
    read = ", ".join(f"{label(cells[at])!r} as {key}" for key, at in columns.items())
    _LOG.info(f"{origin}: a list of boxes, with {read}")
    unused = [
        label(cells[at])
        for at, name in enumerate(names)
        if name not in ("", "name") and at not in columns.values()
    ]
    if unused:
        _LOG.warning(f"{origin}: columns not used: {', '.join(unused)}")
    return columns


def _loose_columns(origin: str, cells: Sequence[str], exact: dict[str, int]) -> dict[str, int]:
    """Finds columns by the words in their headings. Outer sizes and gross weights come first."""
    ranked: dict[str, list[tuple[int, int]]] = {}
    for at, cell in enumerate(cells):
        name, rank = _loose(cell)
        is_a_piece = rank == 2 and name == "box_weight" and _OUTER.search(" ".join(cells).lower())
        if name and not is_a_piece and name not in exact and at not in exact.values():
            ranked.setdefault(name, []).append((rank, at))
    for name, (best, *others) in {name: sorted(found) for name, found in ranked.items()}.items():
        if others and others[0][0] == best[0] and name != "name":
            both = " and ".join(repr(label(cells[at])) for _, at in (best, others[0]))
            if name != "box_weight" and not {"box_length", "box_width"} <= exact.keys():
                raise InputError(f"{origin}: {both} could each give {name}; rename one")
            del ranked[name]
    return {name: min(found)[1] for name, found in ranked.items()}


def _exact(cell: str) -> str:
    """The column that a cell names outright, or else the cell's own words."""
    text = label(cell).strip("\"'#").casefold()
    unit = _UNIT.search(text)
    words = re.sub(r"[\s_-]+", "_", (text[: unit.start()] if unit else text).strip())
    return _COLUMNS.get(words, words)


def _loose(cell: str) -> tuple[str, int]:
    """The column that a cell's words point to, if any, and its rank. The lowest is best."""
    spelled = _NET_WEIGHT.sub("net weight", _GROSS_WEIGHT.sub("gross weight", label(cell)))
    units = units_in(spelled)
    words = [word for word in words_of(spelled) if unit_of(word) not in units]
    text = " ".join(words)
    if _UPRIGHT.search(text):
        return ("" if re.search(r"\b(not?|nicht|non)\b", text) else "upright"), 0
    kind, rank = _kind(words)
    if kind in ("", "name"):
        return kind, rank
    if re.search("pall?et", text):
        return (f"pallet_{kind}" if kind in SIDES and len(words) <= 2 else ""), 0
    if _NOT_THE_BOX.search(text):
        return "", 0
    return f"box_{kind}", 0 if _OUTER.search(text) else 2 if _INNER.search(text) else 1


def _kind(words: list[str]) -> tuple[str, int]:
    """What the words name, and the place of their stem in its list."""
    # A lone letter counts only as in `B` or `Case W`.
    letters_count = len([word for word in words if not _OUTER.search(word)]) == 1
    for kind, stems in _STEMS.items():
        for rank, stem in enumerate(stems.split()):
            is_word = stem in words and (len(stem) > 1 or letters_count)
            if is_word or (len(stem) > 3 and any(word.endswith(stem) for word in words)):
                return kind, rank
    return "", 0
