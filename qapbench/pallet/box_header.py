"""The header of a list of boxes: which row it is, and what its cells name."""

import re
from collections.abc import Sequence

from qapbench.files.tables import Table
from qapbench.files.units import unit_of, units_in
from qapbench.files.words import label, words_of
from qapbench.pallet.instance import OPTIONS
from qapbench.pallet.sizes import SIDES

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
    "name": "description designation name product item article artikel bezeichnung produkt "
    "produit producto produto articolo nom nombre nome naam sku",
}
_UPRIGHT = re.compile(
    "upright|(side|way|end) up|aufrecht|stehend|debout|lado arriba"
    "|(^|(keep|stay|store|ship|be) )vertical(ly| only)?$"
)
_OUTER = re.compile("case|carton|karton|box|outer|extern|aussen|master|gross|brut|colis|caja|caixa")
_SIZE = re.compile(r"size|dim|meas|abmess|medida|\bl ?x? ?[wb] ?x? ?h\b")
_NOT_THE_BOX = re.compile(r"max|total|load|stack|layer|lage\b|gesamt|limit|tare|flute|wall")
_INNER = re.compile(r"\b(unit|each|piece|inner|innen|intern|net)")
_GROSS_WEIGHT, _NET_WEIGHT = (re.compile(rf"(?i)\b{letter}[./ ]*wt?\b") for letter in "gn")
_OF_PALLETS = re.compile(r"(\w+ )?pall?ett?e?([ns]\b.*|( (typ|size|spec|dim|ma|list)\w*)?)")
_A_SIZE = re.compile(r"\d\s*[x×*]\s*\d", re.IGNORECASE)
_UNIT = re.compile(r"[\s_(\[]+(?:in )?(mm|cm|m|in|inch|inche|ft|kg|g|lb)s?\.?[)\]]?$")


def is_header(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """A plant's table is never taken for a list of boxes."""
    names = {_exact(cell) for cell in cells} | {_loose(cell)[0] for cell in cells}
    sides = {"box_length", "box_width", "box_depth"} & names
    if {"box_length", "box_width"} <= names or (len(sides) == 2 and "box_height" in names):
        headings = {label(cell).casefold() for cell in cells if cell}
        has_coordinates = {"x", "y"} <= headings  # as bays have, beside their sizes
        labels = {label(row[0]).casefold() for row in below if row and row[0] != cells[0]}
        return not has_coordinates and len(labels & headings) < 2
    return ("box" in names or bool(_sizes(cells))) and bool(
        _A_SIZE.search(" ".join(c for row in below for c in row))
    )


def speaks_of_pallets(text: str) -> bool:
    """Whether a sheet's name or a title says that it lists pallets, and not their boxes."""
    return bool(_OF_PALLETS.fullmatch(" ".join(words_of(text))))


def is_of_weights(heading: str) -> bool:
    return _loose(heading)[0] == "box_weight"


def read_header(table: Table, cells: Sequence[str], has_weight_limit: bool) -> dict[str, int]:
    """The position of each column that is understood."""
    names = [_exact(cell) for cell in cells]
    if "box_length" in names:  # then a column `box` can only say which box it is
        names = ["name" if name == "box" else name for name in names]
    outer = {name for name, rank in map(_loose, cells) if not rank and name.startswith("box_")}
    if {"box_length", "box_width"} <= outer:
        # `Carton length` outranks a bare `Length`, which is then that of what the carton holds.
        names = [
            "" if name in outer and _loose(cell)[1] else name
            for name, cell in zip(names, cells, strict=True)
        ]
    columns = {name: names.index(name) for name in names if name in _COLUMNS.values()}
    if twice := [name for name in columns if name != "name" and names.count(name) > 1]:
        raise table.error(f"two columns give {twice[0]}; write box_ or pallet_ first")
    found = _loose_columns(table, cells, columns)
    plain = "box" in columns or {"box_length", "box_width"} <= columns.keys()
    if plain and not has_weight_limit and "max_weight" not in columns:
        found.pop("box_weight", None)  # It would change the instance's digest, and not its count.
    if not plain and "box" in columns:
        del columns["box"]
    columns |= found
    if not {"box", "box_length", "box_width", "box_depth"} & columns.keys():
        for whole in _sizes(cells)[:1]:
            columns = {key: at for key, at in columns.items() if at != whole} | {"box": whole}
    if (depth := columns.pop("box_depth", None)) is not None and "box" not in columns:
        for side in [side for side in SIDES if f"box_{side}" not in columns][:1]:
            columns[f"box_{side}"] = depth
            table.remark(f"{cells[depth]!r} is read as the box's {side}")
    return columns


def _loose_columns(table: Table, cells: Sequence[str], exact: dict[str, int]) -> dict[str, int]:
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
                raise table.error(f"{both} could each give {name}; rename one")
            del ranked[name]
    return {name: min(found)[1] for name, found in ranked.items()}


def _sizes(cells: Sequence[str]) -> list[int]:
    """The columns that may hold whole sizes, such as `Carton size`, with the outer ones first."""
    texts = [" ".join(words_of(cell)) for cell in cells]
    found = [at for at, text in enumerate(texts) if _SIZE.search(text) and "pallet" not in text]
    return sorted(
        found, key=lambda at: (not _OUTER.search(texts[at]), bool(_INNER.search(texts[at])))
    )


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
    # A lone letter counts only as in `B`, `Case W` or `Shipping carton L`.
    others = [word for word in words if not _OUTER.search(word)]
    is_qualified = any(pattern.search(" ".join(words)) for pattern in (_OUTER, _INNER, _SIZE))
    letters = others if len(others) == 1 else words[-1:] * is_qualified
    for kind, stems in _STEMS.items():
        for rank, stem in enumerate(stems.split()):
            is_word = stem in words and (len(stem) > 1 or stem in letters)
            if is_word or (len(stem) > 3 and any(word.endswith(stem) for word in words)):
                return kind, rank
    return "", 0
