"""For a planner: how the input was read, what changes against today, and the picture."""

from collections.abc import Iterator

import pandas as pd

from qapbench.core.errors import listed
from qapbench.qap.data.constraints import constraints_of
from qapbench.qap.data.instance import Instance, Permutation, reading_of
from qapbench.qap.data.names import sides_of
from qapbench.qap.report.floor_plan import FloorPlan
from qapbench.report.document import Block, Figure, Table, Text
from qapbench.report.variants import reaches
from qapbench.report.writers.grid import cost_text

_MOST_DRAWN = 400  # locations


def change_blocks(
    case: str, stem: str, plant: Instance, answer: Permutation, today: Permutation
) -> Iterator[Block]:
    facilities, locations = (side.labels for side in sides_of(plant))
    old, new, moves = plant.cost(today), plant.cost(answer), answer != today
    breakers = [facilities[at] for at in constraints_of(plant).breakers(today)]
    text = f"Today's layout costs {cost_text(old)}"
    text += f", and breaks the constraints on {listed(breakers)}. " if breakers else ". "
    if reaches(old, new) and not breakers:
        text += "The answer is no better, so nobody need move."
    else:
        share = f" ({abs(old - new) / abs(old):.1%})" if old else ""
        change = "saves {}{}" if new <= old else "costs {}{} more"
        text += f"The answer {change.format(cost_text(abs(old - new)), share)}, and moves "
        text += f"{moves.sum()} of {len(answer)} departments."
    yield Text(text, strong=True)
    table = {
        "facility": facilities,
        "today": [locations[at] for at in today],
        "location": [locations[at] for at in answer],
        "moves": ["yes" if moved else "no" for moved in moves],
    }
    yield Table(f"answer_{stem}", f"Which facility goes where in {case}", pd.DataFrame(table))


def plant_blocks(
    case: str, stem: str, plant: Instance, answer: Permutation, today: Permutation | None
) -> Iterator[Block]:
    reading, constraints = reading_of(plant), constraints_of(plant)
    if reading is not None:
        yield Text(f"Read from {reading}", strong=bool(reading.remarks))
    if constraints:
        facilities, locations = (side.labels for side in sides_of(plant))
        rules = [f"{facilities[who]} at {locations[at]}" for who, at in constraints.fixed.items()]
        for who, bad in constraints.forbidden.items():
            rules.append(f"{facilities[who]} not at {' or '.join(locations[at] for at in bad)}")
        yield Text(f"The constraints: {'; '.join(rules)}.")
    points = None if reading is None else reading.points
    if today is None and points is None and not (plant.facility_names or plant.location_names):
        return
    if plant.n > _MOST_DRAWN:
        yield Text(f"{case} is not drawn, as it has over {_MOST_DRAWN} locations.")
        return
    plan = FloorPlan(plant, points, answer, today)
    yield Figure(f"plant_{stem}", f"The layout of {case}. {plan.legend}", plan.draw, plan.inches)
