"""Seeded instances of several kinds, and how `instances=` spells them."""

import math
import re
from collections.abc import Sequence

from qapbench.core.errors import InputError, unknown
from qapbench.core.parameters import Parameter, Range, number
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.matrices import LARGEST_N
from qapbench.qap.io.generation.kinds import KINDS, ON_A_GRID, Draws, near_square

_N = Parameter("n", None, number(int, Range(2, LARGEST_N)))
_SEED = Parameter("seed", 0, number(int, Range(0, math.inf)))
_SIDE = Parameter("each side of shape", None, number(int, Range(1, LARGEST_N)))
_SPEC = re.compile(r"\s*([a-z]+)\s*:\s*(\w+\s*=[^/\\]*)", re.IGNORECASE)
_KEYS = ("n", "seed", "shape", "count")
_COUNT = Parameter("count", None, number(int, Range(1, 10**6)))


def generate(kind: str, n: int, seed: int = 0, *, shape: Sequence[int] | None = None) -> Instance:
    """Make an instance of a given kind. The same arguments give the same numbers on any machine.

    Facilities and locations come in random orders, so the numbering gives nothing away.
    :doc:`/files` defines the kinds.

    Parameters
    ----------
    kind : str
        One of `uniform`, `grid`, `euclidean`, `clustered`, `planted`, `mesh`, `delaunay`, `tree`,
        `grey` and `correlated`.
    n : int
        The number of facilities and of locations, from 2 to 5,000.
    seed : int, default 0
        Which instance of this kind and size, from 0 up.
    shape : sequence of int, optional
        The sides of the grid, whose product is n, for `grid`, `planted`, `mesh`, `delaunay` and
        `grey`. By default the grid is flat and nearly square.

    Returns
    -------
    Instance
        The instance. For `planted` and `mesh`, its `best_known` is the optimum.

    Raises
    ------
    ValueError
        If the kind is unknown, or if n, the seed or the shape is out of range.

    Examples
    --------
    A cube of 3 by 3 by 3 has 54 edges, and each counts in both directions:

    >>> import qapbench
    >>> qapbench.generate("mesh", 27, seed=1, shape=(3, 3, 3))
    <Instance 'mesh:n=27:seed=1:shape=3x3x3', n=27, int64, best_known=108>
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise unknown("kind of instance", kind, KINDS)
    n, seed = _N.validate(n, kind), _SEED.validate(seed, kind)
    name, sides = f"{kind}:n={n}:seed={seed}", near_square(n)
    if shape is not None:
        sides = _sides(kind, n, shape)
        name += f":shape={'x'.join(map(str, sides))}"
    draws = Draws(kind, n, seed)
    *matrices, optimum = KINDS[kind](draws, n, sides)
    orders = draws.permutation(n), draws.permutation(n)
    flow, distance = (
        matrix.take(order, axis=0).take(order, axis=1)
        for matrix, order in zip(matrices, orders, strict=True)
    )
    return Instance(flow, distance, name=name, best_known=optimum)


def is_generated_spec(spec: str) -> bool:
    """Whether it has the form `word:key=value`, whether or not the word is a kind."""
    return bool(_SPEC.fullmatch(spec))


def from_spec(spec: str) -> Instance:
    """The instance that a text such as `mesh:n=400:seed=1` stands for."""
    kind, given = _parsed(spec)
    if "count" in given:
        raise InputError(f"{spec!r} stands for a set of instances; load takes one")
    n = math.prod(given.get("n") or given["shape"])
    return generate(kind, n, given.get("seed", [0])[0], shape=given.get("shape"))


def counted(spec: str) -> list[str]:
    """A text for each instance that a `count` asks for, with the seeds counted up from `seed`."""
    if "count" not in spec.lower():
        return [spec]
    kind, given = _parsed(spec)
    count, first = _COUNT.validate(given.pop("count")[0], spec), given.pop("seed", [0])[0]
    shared = "".join(f":{key}={'x'.join(map(str, given[key]))}" for key in given)
    return [f"{kind}{shared}:seed={seed}" for seed in range(first, first + count)]


def _parsed(spec: str) -> tuple[str, dict[str, list[int]]]:
    kind, *options = (part.strip() for part in spec.lower().split(":"))
    if kind not in KINDS:
        raise unknown("kind of instance", kind, KINDS)
    given: dict[str, list[int]] = {}
    for option in options:
        key, _, text = (part.strip() for part in option.partition("="))
        if key not in _KEYS:
            raise unknown(f"{kind} option", key, _KEYS)
        numbers = re.split("[x×]", text) if key == "shape" else [text]
        if key in given or not all(re.fullmatch("[0-9]{1,30}", item) for item in numbers):
            raise InputError(
                f"{spec}: give {key} once, in whole numbers, as in mesh:n=400:seed=1:shape=10x40"
            )
        given[key] = list(map(int, numbers))
    if "n" not in given and "shape" not in given:
        raise InputError(f"{spec}: the size is missing; write {kind}:n=100, for example")
    return kind, given


def _sides(kind: str, n: int, shape: Sequence[int]) -> tuple[int, ...]:
    if kind not in ON_A_GRID:
        raise InputError(f"{kind} has no grid; only {', '.join(ON_A_GRID)} take a shape")
    if isinstance(shape, str) or not hasattr(shape, "__iter__"):
        raise InputError(f"{kind}: shape must list the sides, as (20, 90) does, not {shape!r}")
    sides = tuple(_SIDE.validate(side, kind) for side in shape)
    if math.prod(sides) != n:
        raise InputError(f"{kind}: the shape {sides} has {math.prod(sides)} cells, but n is {n}")
    return sides
