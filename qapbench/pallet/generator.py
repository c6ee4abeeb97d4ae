"""Random instances whose optimum is proved."""

from math import sqrt
from random import Random

from qapbench.core.errors import InputError
from qapbench.pallet.instance import Instance
from qapbench.pallet.loading import proved_optimum

MOST_BOXES = 100
MOST_INSTANCES = 10_000
_SHORT_SIDES = (10, 40)
_DRAWS_FOR_EACH = 200


def generate(fewest: int, most: int, count: int = 1, seed: int = 0) -> list[Instance]:
    """Different instances with optima from `fewest` to `most`. A larger count extends the list.

    A pallet is up to twice as long as it is wide, and a box up to four times. A draw whose
    optimum is out of range or unproved is discarded.
    """
    if not 1 <= fewest <= most <= MOST_BOXES:
        raise InputError(f"random pallets hold from 1 to {MOST_BOXES} boxes, not {fewest}-{most}")
    if not 1 <= count <= MOST_INSTANCES:
        raise InputError(f"count must be from 1 to {MOST_INSTANCES:,}, not {count}")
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
