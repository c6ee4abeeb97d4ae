"""Each rule in words, and whether a plan keeps it. The search uses none of this."""

from qapbench.plant.instance import Locations, Plant, Rule

_ROUNDING = 1e-12


def faults(plant: Plant, plan: Locations) -> list[str]:
    """The rules that the plan breaks, in words."""
    if len(plan) != plant.n or not set(plan).issubset(range(plant.locations.count)):
        return ["that each department has a location"]
    broken = [in_words(plant, rule) for rule in plant.rules if not _keeps(plant, rule, plan)]
    loads, room = plant.loads(plan), plant.capacities + _ROUNDING * plant.n * plant.sizes.sum()
    return broken + [
        f"the capacity of {name} ({loads[at]:.10g} in {plant.capacities[at]:.10g})"
        for at, name in enumerate(plant.locations.labels)
        if loads[at] > room[at]
    ]


def in_words(plant: Plant, rule: Rule) -> str:
    who = " and ".join(plant.departments.labels[at] for at in rule.departments)
    where = " or ".join(plant.locations.labels[at] for at in rule.locations)
    limit = f"{rule.limit:.10g}"
    return {
        "capacities": "the capacities",
        "fixed": f"{who} at {where}",
        "forbidden": f"{who} not at {where}",
        "apart": f"{who} at least {limit} apart",
        "near": f"{who} at most {limit} apart",
        "max_moves": f"at most {limit} move{'s' * (rule.limit != 1)}",
    }[rule.key]


def _keeps(plant: Plant, rule: Rule, plan: Locations) -> bool:
    places = [plan[who] for who in rule.departments]
    match rule.key:
        case "fixed" | "forbidden":
            return (places[0] in rule.locations) == (rule.key == "fixed")
        case "apart" | "near":
            both_ways = plant.spans[places, places[::-1]]
            kept = both_ways >= rule.limit if rule.key == "apart" else both_ways <= rule.limit
            return bool(kept.all())
        case "max_moves":
            return len(plant.moved(plan)) <= rule.limit
    return True  # Each capacity is checked by itself.
