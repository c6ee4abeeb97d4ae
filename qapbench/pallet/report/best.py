"""The best layout that stored runs hold for each pallet."""

from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import pandas as pd

from qapbench.pallet.instance import Instance
from qapbench.pallet.layout import Tier, count_boxes, read_tiers
from qapbench.pallet.sizes import size_text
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

    def summary(self) -> dict[str, Any]:
        pallet, box = self.instance.pallet, self.instance.box
        space = prod([side + 2 * self.instance.overhang for side in pallet[:2]]) * prod(pallet[2:])
        return {
            "instance": self.name,
            "pallet": size_text(pallet),
            "box": size_text(box),
            "count": self.count,
            "layers": sum(tier.layers for tier in self.tiers),
            "upper_bound": self.upper_bound,
            "optimal": self.optimal,
            "filled_percent": float(100 * self.count * prod(box) / space),
            **self._load(),
        }

    def _load(self) -> dict[str, Any]:
        """Which side is up and the boxes in a layer, for each tier from the bottom; and totals."""
        instance, tiers = self.instance, self.tiers
        sides = zip(instance.box, ("length", "width", "height"), strict=False)
        names = (
            {int(side * instance.scale): name for side, name in sides}
            if instance.has_heights
            else {}
        )
        height = Fraction(sum(tier.layers * tier.height for tier in tiers), instance.scale)
        return {
            "side_up": " + ".join(dict.fromkeys(names.get(t.height, "height") for t in tiers)),
            "per_layer": " + ".join(f"{tier.layers} × {len(tier.boxes)}" for tier in tiers),
            "load_height": float(height) if instance.has_heights else None,
            "load_weight": float(self.count * instance.box_weight) if instance.box_weight else None,
        }


def best_layouts(runs: pd.DataFrame) -> list[Best]:
    """From labelled runs: each pallet's fullest layout, with the least bound that any run gave."""
    bounds = runs.groupby("case")["upper_bound"].min()
    ranked = runs.sort_values(["count", "variant", "repeat"], ascending=[False, True, True])
    fullest = {run["case"]: run for run in ranked.drop_duplicates("case").to_dict("records")}
    layouts = []
    for case in natural_order(fullest):
        (instance,) = expand(fullest[case]["details"]["spec"])
        tiers = read_tiers(fullest[case]["solution"], instance)
        layouts.append(Best(case, instance, tiers, int(bounds[case])))
    return layouts
