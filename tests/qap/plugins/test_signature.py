import json
import math
import sys
from typing import Literal

import pytest

from qapbench import solve
from qapbench.core.errors import InputError
from qapbench.qap.plugins import resolve
from tests.reference import random_instance


def annotated(
    instance,
    *,
    rng,
    stop,
    shift: int = -1,
    heat: float = 1,
    depth: int | None = 3,
    kind: Literal[2, 3] = 2,
    greedy: bool = False,
): ...


def plain(instance, rng, stop, heat=1, rate=0.5, tenure="auto", greedy=False, sizes=(1, 2)): ...


def postponed(instance: "Missing", *, depth: "int" = 1): ...  # noqa: F821


@pytest.mark.parametrize(
    ("plugin", "name", "given", "settled"),
    [
        (annotated, "shift", -1e3, -1000),
        (annotated, "heat", 2, 2.0),
        (annotated, "depth", None, None),
        (annotated, "kind", 3, 3),
        (plain, "heat", 0.5, 0.5),
        (plain, "heat", 1e3, 1000),
        (plain, "rate", 1, 1.0),
        (plain, "tenure", 7, 7),
        (plain, "sizes", [3], [3]),
    ],
)
def test_a_value_takes_one_canonical_form(plugin, name, given, settled):
    assert repr(resolve(plugin).validate({name: given})[name]) == repr(settled)


@pytest.mark.parametrize(
    ("plugin", "given", "cause"),
    [
        (annotated, {"shfit": 1}, "did you mean shift"),
        (annotated, {"shift": 0.5}, "shift must be an integer, not 0.5"),
        (annotated, {"shift": None}, "shift must be an integer, not None"),
        (annotated, {"depth": "deep"}, "depth must be an integer or null"),
        (annotated, {"kind": 4}, "kind must be 2 or 3"),
        (plain, {"heat": "hot"}, "heat must be a number"),
        (plain, {"greedy": 1}, "greedy must be true or false"),
        (postponed, {"depth": 0.5}, "depth must be an integer"),
        (lambda instance, *, depth: ..., {}, "depth has no default"),
        (lambda instance, *, depth: ..., {"depht": 1}, "did you mean depth"),
        (lambda instance, *, seconds=1: ..., {}, "seconds, a reserved name"),
        (lambda *, rng: ..., {}, "must take the instance first"),
        (lambda rng, instance: ..., {}, "must take the instance first"),
        (type("Idle", (), {}), {}, "needs a method __call__"),
        (7, {}, "a solver is a name"),
    ],
)
def test_a_mistake_is_refused_before_any_run(plugin, given, cause):
    with pytest.raises(InputError, match=cause):
        resolve(plugin).validate(given)


def test_defaults_that_a_record_cannot_hold_still_apply():
    seen = []

    def plugin(instance, *, cooling=math.exp, ceiling: float = math.inf, **rest):
        seen.extend([cooling, ceiling, sorted(rest)])
        return range(instance.n)

    assert json.dumps(resolve(plugin).validate({})) == '{"cooling": null, "ceiling": null}'
    solve(random_instance(0, 3), plugin, search=1)
    assert seen == [math.exp, math.inf, ["rng", "search", "stop"]]


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are lazy from Python 3.14")
def test_a_lazy_annotation_may_name_what_is_undefined():
    def solver(instance: Undefined, *, rng, stop, depth: int = 2):  # noqa: F821
        return rng.permutation(instance.n)

    assert resolve(solver).validate({"depth": 3}) == {"depth": 3}
