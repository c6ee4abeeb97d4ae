"""Names the rules that cannot hold together."""

from collections.abc import Sequence

from qapbench._kernels.plant.search import is_feasible
from qapbench.core.errors import InputError
from qapbench.plant.check import in_words
from qapbench.plant.instance import Plant, Rule
from qapbench.plant.model import model_of

_WORK = 3 * 10**7  # for each test: a few hundredths of a second, and alike on any machine
_MOST_TESTS, _MOST_NAMED = 200, 20


def refuse_a_conflict(plant: Plant) -> None:
    """Only a proof counts, so rules that are merely hard to keep are not refused."""
    if _is_impossible(plant, plant.rules):
        raise conflict_error(plant)


def conflict_error(plant: Plant) -> InputError:
    """For a plant that is known to have no plan."""
    rules = _needed(plant)
    names = [in_words(plant, rule) for rule in rules[:_MOST_NAMED]]
    names += [f"and {len(rules) - _MOST_NAMED:,} more"] * (len(rules) > _MOST_NAMED)
    cause = _lack_of_room(plant) if rules == [Rule("capacities")] else "; ".join(names)
    return InputError(f"{plant.name}: the rules cannot all hold: {cause}")


def _is_impossible(plant: Plant, rules: Sequence[Rule]) -> bool:
    return is_feasible(model_of(plant, rules), _WORK) is False


def _needed(plant: Plant) -> list[Rule]:
    """Drops ever shorter stretches of the rules, as long as the rest are still impossible."""
    rules, stretch, tests = [*plant.rules], len(plant.rules), 0
    while stretch > 1:
        stretch = (stretch + 1) // 2
        for start in reversed(range(0, len(rules), stretch)):
            rest = rules[:start] + rules[start + stretch :]
            if (tests := tests + 1) <= _MOST_TESTS and _is_impossible(plant, rest):
                rules = rest
    return rules


def _lack_of_room(plant: Plant) -> str:
    sizes, capacities = plant.sizes, plant.capacities
    hint = "; each capacity is 1, as it is unless given" * bool((capacities == 1).all())
    if (need := sizes.max()) > (room := capacities.max()):
        name = plant.departments.labels[sizes.argmax()]
        return f"{name} has size {need:.13g}, and no capacity is over {room:.13g}{hint}"
    if (need := sizes.sum()) > (room := capacities.sum()):
        return f"the sizes add up to {need:.13g}, and the capacities to {room:.13g}{hint}"
    return "the capacities suffice in all, but there is no way to divide the departments among them"
