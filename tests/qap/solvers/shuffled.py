"""The plain form of the descent that FANT and Íris share."""

from itertools import combinations, count, islice

from tests.reference import cost, swapped


class PlainDescent:
    def __init__(self, instance, stream):
        self.instance, self.stream = instance, stream
        self.pairs = list(combinations(range(instance.n), 2))

    def __call__(self, p, passes=None):
        self.pairs = [self.pairs[at] for at in self.stream.permutation(len(self.pairs))]
        for _ in islice(count(), passes):
            before, least = p, cost(self.instance, p)
            for u, v in self.pairs:
                if (tried := cost(self.instance, q := swapped(p, u, v))) < least:
                    p, least = q, tried
            if p == before:
                break
        return p


def improvements(costs, iterations):
    """The iterations that beat all before them, with their costs."""
    found = {}
    for iteration, value in enumerate(islice(costs, iterations), 1):
        if not found or value < min(found.values()):
            found[iteration] = value
    return found
