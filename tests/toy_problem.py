"""A whole third problem: split the numbers 1 to n, each raised to a power, into two equal heaps."""

from dataclasses import dataclass
from random import Random

from qapbench.core.keys import Key
from qapbench.core.run import Outcome
from qapbench.core.strategy import BuiltIns, strategy
from qapbench.problem import Problem
from qapbench.report.document import Text


@dataclass(frozen=True)
class Numbers:
    name: str
    values: tuple
    best_known = None

    @property
    def n(self):
        return len(self.values)

    @property
    def digest(self):
        return f"partition {self.values}"

    def difference(self, signs):
        return abs(
            sum(int(f"{sign}{value}") for sign, value in zip(signs, self.values, strict=True))
        )


@strategy(revision=1)
def guess(numbers, seed, *, tries: int = 3):
    """The best of some random splits."""
    random = Random(seed)
    splits = ["".join(random.choices("+-", k=numbers.n)) for _ in range(tries)]
    return min(splits, key=numbers.difference)


@strategy(revision=1)
def alternate(numbers, seed):
    """Deals the numbers to the two heaps in turn."""
    return ("+-" * numbers.n)[: numbers.n]


class Partition(Problem):
    name = "partition"
    strategies = BuiltIns(guess, alternate)
    keys = (Key("power", 1, binding=True),)

    def recognises(self, spec):
        return spec.startswith("split:")

    def instances(self, spec, options):
        count, power = int(spec.removeprefix("split:")), options["power"]
        return [Numbers(f"split{count}", tuple(value**power for value in range(1, count + 1)))]

    def run(self, instance, strategy, trial, cancel, best):
        signs = strategy.function(instance, trial.seed, **trial.parameters)
        cost = instance.difference(signs)
        return Outcome(cost, 1, 0.001, signs, [(1, 0.001, cost)])

    def verify(self, instance, outcome):
        if instance.difference(outcome.solution) != outcome.cost:
            raise ValueError("the heaps differ by another amount")

    def answers(self, study):
        for digest, numbers in study.instances.items():
            if len(costs := study.runs["cost"][study.runs["digest"] == digest]):
                yield Text(f"The heaps of {numbers.values} differ by {costs.min()}.")
