"""The entries of `instances` that stand for pallets.

E16   E2*                                       the catalogue
120x100:26x15                                   a pallet and a box
120x100x150:26x15x20:overhang=2:box_weight=4    with heights and options
1200x800:boxes.csv   boxes.csv                  a list of boxes
random:10-19:count=100:seed=1                   generated
"""

import os
import re
from collections.abc import Collection
from fnmatch import fnmatchcase
from math import sqrt
from pathlib import Path
from random import Random

from qapbench.core.errors import InputError, unknown
from qapbench.files.choices import Choices
from qapbench.pallet.box_list import SUFFIXES, is_box_list, read_box_list
from qapbench.pallet.catalogue import CATALOGUE
from qapbench.pallet.instance import ENTRY_OPTIONS, Instance
from qapbench.pallet.loading import proved_optimum

_NAME = re.compile(r"E[\d*?\[][\d*?\[\]!-]*|e\d[\d*?\[\]!-]*")  # `e*` is the QAP's els and esc
_SIZE = re.compile(
    r"\s*([-+]?[\d.,]+\s*[x×*]\s*[-+]?[\d.,]+(\s*[x×*][-+\d.,\s]*)?$)", re.IGNORECASE
)
_SIZES = re.compile(r"[^/\\]*(\d\s*[x×*][^/\\]*:|:[^/\\]*\d\s*[x×*])", re.IGNORECASE)
_RANDOM = re.compile(r"random:", re.IGNORECASE)
_BEGINS_A_SIZE = re.compile(r"[\d.,]+(\s*[x×*].*\d)?", re.IGNORECASE)
_FOLLOWS_A_COMMA = re.compile(r"\d+(\s*[x×*:].*)?", re.IGNORECASE)
_PALLET_AND_BOX = re.compile(r"[\d.,]+\s*[x×*][^:]*:(?!\s*\w+\s*=)", re.IGNORECASE)
_OPTION = re.compile(r":\s*(\w+)\s*=([^:]*)$")
_MOST_BOXES = 100
_MOST_INSTANCES = 10_000
_SHORT_SIDES = (10, 40)
_DRAWS_FOR_EACH = 200


def is_pallet_spec(spec: str) -> bool:
    body, _ = _split_options(spec)
    if _is_file(body):
        return is_box_list(Path(body).expanduser())
    return bool(_NAME.fullmatch(body) or any(p.match(body) for p in (_SIZE, _SIZES, _RANDOM)))


def expand(spec: str, read: object = None) -> list[Instance]:
    body, options = _split_options(spec)
    if _RANDOM.match(body):
        return _random(body, options)
    _refuse_unknown(options, ENTRY_OPTIONS)
    if _is_file(body):
        return read_box_list(Path(body).expanduser(), None, options, Choices.checked(read))
    if _NAME.fullmatch(body):
        return _named(body, options)
    pallet, colon, box = (part.strip() for part in body.partition(":"))
    if not colon:
        raise InputError(f"{spec}: write the pallet and the box, as in 120x100:26x15")
    if box.lower().endswith(SUFFIXES) or _is_file(box):
        return read_box_list(Path(box).expanduser(), pallet, options, Choices.checked(read))
    return [Instance.checked(pallet, box, **options)]


def with_decimals(names: list[str]) -> list[str]:
    """Joins the pieces of a pallet's size that has decimal commas, as `1200x800:262,5x150` does."""
    joined: list[str] = []
    for name in names:
        last = joined[-1] if joined else ""
        may_join = _BEGINS_A_SIZE.fullmatch(last) and _FOLLOWS_A_COMMA.fullmatch(name)
        if not may_join or os.path.lexists(last) or os.path.lexists(name):
            joined.append(name)
        elif not (_PALLET_AND_BOX.match(last) and _PALLET_AND_BOX.match(name)):
            joined[-1] += f",{name}"
        elif re.search(r",\d+$", last):
            raise InputError(f"{last},{name} could be read two ways; write decimals with a point")
        else:
            joined.append(name)
    return joined


def _split_options(spec: str) -> tuple[str, dict[str, str]]:
    options: dict[str, str] = {}
    while option := _OPTION.search(spec):
        options.setdefault(option[1], option[2].strip())
        spec = spec[: option.start()]
    return spec.strip(), options


def _refuse_unknown(options: Collection[str], known: Collection[str]) -> None:
    for option in options:
        if option not in known:
            raise unknown("pallet option", option, known)


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except (OSError, RuntimeError):  # too long for a file name, or an unknown ~user
        return False


def _named(pattern: str, options: dict[str, str]) -> list[Instance]:
    entries = {n: entry for n, entry in CATALOGUE.items() if fnmatchcase(n, pattern.upper())}
    if not entries:
        raise unknown("instance", pattern, CATALOGUE)
    if options:  # no longer the catalogue's problem, so it has neither its name nor its optimum
        return [Instance.checked(pallet, box, **options) for pallet, box, _ in entries.values()]
    return [
        Instance.checked(pallet, box).named(name, optimum)
        for name, (pallet, box, optimum) in entries.items()
    ]


def _random(body: str, options: dict[str, str]) -> list[Instance]:
    _refuse_unknown(options, ("count", "seed"))
    boxes = re.fullmatch(r"random:\s*(\d{1,9})-(\d{1,9})", body, re.IGNORECASE)
    if not boxes or not all(value.isdecimal() for value in options.values()):
        raise InputError(f"{body}: write whole numbers, as in random:10-19:count=100:seed=1")
    numbers = {key: int(value) for key, value in options.items()}
    return _generate(int(boxes[1]), int(boxes[2]), **numbers)


def _generate(fewest: int, most: int, count: int = 1, seed: int = 0) -> list[Instance]:
    """Different instances with optima from `fewest` to `most`. A larger count extends the list.

    A pallet is up to twice as long as it is wide, and a box up to four times. A draw whose
    optimum is out of range or unproved is discarded.
    """
    if not 1 <= fewest <= most <= _MOST_BOXES:
        raise InputError(f"random pallets hold from 1 to {_MOST_BOXES} boxes, not {fewest}-{most}")
    if not 1 <= count <= _MOST_INSTANCES:
        raise InputError(f"count must be from 1 to {_MOST_INSTANCES:,}, not {count}")
    random = Random(f"{fewest} {most} {seed}")
    found: dict[str, Instance] = {}
    for _ in range(_DRAWS_FOR_EACH * count):
        instance = _draw(random, fewest, most)
        optimum = proved_optimum(instance)
        if optimum is not None and fewest <= optimum <= most:
            found[instance.spec] = instance.named("", optimum)
            if len(found) == count:
                return list(found.values())
    raise InputError(f"found only {len(found)} different pallets of {fewest}-{most} boxes")


def _draw(random: Random, fewest: int, most: int) -> Instance:
    short = round(random.uniform(*_SHORT_SIDES))
    long = round(short * random.uniform(1, 4))
    area = long * short * random.uniform(fewest, most + 3)  # some of it will be wasted
    width = sqrt(area / random.uniform(1, 2))
    return Instance.checked((round(area / width), round(width)), (long, short))
