"""The best layout that stored runs hold for each pallet."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from math import prod
from typing import Any

import pandas as pd

from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier, count_boxes, read_tiers, support_of
from qapbench.pallet.sizes import SIDES, size_text
from qapbench.pallet.specs import expand
from qapbench.report.variants import natural_order


@dataclass(frozen=True)
class Best:
    name: str
    instance: Instance
    tiers: list[Tier]
    upper_bound: int

    @property
    def count(self) -> int:
        return count_boxes(self.tiers)

    @property
    def optimal(self) -> bool:
        return self.count == self.upper_bound

    @cached_property
    def least_support(self) -> float:
        return support_of(self.tiers, self.instance)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """A row of the table of pallets. Its tiers are listed from the bottom up."""
        instance, tiers = self.instance, self.tiers
        pallet, box = instance.pallet, instance.box
        space = prod([side + 2 * instance.overhang for side in pallet[:2]]) * prod(pallet[2:])
        height = Fraction(sum(tier.layers * tier.height for tier in tiers), instance.scale)
        names = dict(zip((int(side * instance.scale) for side in box), SIDES, strict=False))
        sides_up = (names.get(tier.height) if instance.has_heights else None for tier in tiers)
        alike = groupby(tiers, key=lambda tier: (tier.height, len(tier.boxes)))
        runs = (f"{sum(tier.layers for tier in run)} × {boxes}" for (_, boxes), run in alike)
        return {
            "instance": self.name,
            "pallet": size_text(pallet),
            "box": size_text(box),
            "count": self.count,
            "layers": sum(tier.layers for tier in tiers),
            "upper_bound": self.upper_bound,
            "optimal": self.optimal,
            "filled_percent": float(100 * self.count * prod(box) / space),
            "side_up": " + ".join(dict.fromkeys(side or "height" for side in sides_up)),
            "per_layer": " + ".join(runs),
            "load_height": float(height) if instance.has_heights else None,
            "load_weight": float(self.count * instance.box_weight) if instance.box_weight else None,
        }


def best_layouts(runs: pd.DataFrame, at_hand: Mapping[str, Instance]) -> list[Best]:
    """Each pallet's fullest layout among `labelled` runs, with the least bound that any gave.

    Of equally full ones, a solver's latest revision comes first.
    `at_hand` has instances by digest. Any other is made again from its record.
    """
    bounds = runs.groupby("case")["upper_bound"].min()
    latest = runs.sort_values("revision").groupby(["case", "solver"])["revision"].transform("last")
    ranked = runs.assign(is_latest=runs["revision"].eq(latest)).sort_values(
        ["count", "is_latest", "variant", "repeat"], ascending=[False, False, True, True]
    )
    fullest = {run["case"]: run for run in ranked.drop_duplicates("case").to_dict("records")}
    layouts = []
    for case in natural_order(fullest):
        run = fullest[case]
        instance = at_hand.get(run["digest"]) or expand(run["details"]["spec"])[0]
        tiers = read_tiers(run["solution"], instance)
        layouts.append(Best(case, instance, tiers, int(bounds[case])))
    return layouts
