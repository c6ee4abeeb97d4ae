"""Plain versions of what the kernels compute, and instances to try them on."""

from itertools import combinations, permutations

import numpy as np

from qapbench import Instance

SHAPES = ("symmetric", "asymmetric flow", "asymmetric distance", "asymmetric", "full")


def remembered(function):
    """Keeps its last results by the instance's content, as each vector path asks for the same."""
    kept = {}

    def remembering(instance, *p):
        if (key := (instance.digest, *map(tuple, p))) not in kept:
            if len(kept) > 200:
                kept.clear()
            kept[key] = function(instance, *p)
        return kept[key].copy()

    return remembering


def random_instance(seed, n, shape="symmetric", high=10, low=0, floats=False):
    """`full` is asymmetric, with diagonals and a linear term."""
    rng = np.random.default_rng(seed)

    def matrix(symmetric):
        entries = (rng.uniform if floats else rng.integers)(low, high, (n, n))
        if shape != "full":
            np.fill_diagonal(entries, 0)
        return np.triu(entries) + np.triu(entries, 1).T if symmetric else entries

    flow = matrix(shape in ("symmetric", "asymmetric distance"))
    distance = matrix(shape in ("symmetric", "asymmetric flow"))
    return Instance(flow, distance, matrix(False) if shape == "full" else None)


def cost(instance, p):
    return costs(instance, [p])[0]


def swapped(p, u, v):
    q = list(p)
    q[u], q[v] = q[v], q[u]
    return q


def costs(instance, many):
    """The whole cost of each permutation."""
    many = np.array(many)
    totals = (instance.flow * instance.distance[many[:, :, None], many[:, None, :]]).sum((1, 2))
    if instance.linear is not None:
        totals += instance.linear[range(many.shape[1]), many].sum(1)
    return totals


@remembered
def deltas(instance, p):
    """The change in cost of every swap, in row order, from whole costs."""
    p, pairs, found = [int(x) for x in p], list(combinations(range(len(p)), 2)), {}
    now = costs(instance, [p])[0]
    for at in range(0, len(pairs), 100):
        some = pairs[at : at + 100]
        after = costs(instance, [swapped(p, *pair) for pair in some])
        found.update(zip(some, after - now, strict=True))
    return found


@remembered
def twins(instance):
    """The pairs of facilities that can change places and leave the flows and linear term alone."""

    def alike(order):
        same_linear = instance.linear is None or (instance.linear[order] == instance.linear).all()
        return same_linear and (instance.flow[np.ix_(order, order)] == instance.flow).all()

    pairs = list(combinations(range(instance.n), 2))
    found = {pair for pair in pairs if alike(swapped(range(instance.n), *pair))}
    return found if len(found) < len(pairs) else set()  # If all are twins, none count.


def with_twins(instance, kinds):
    """Facility i gets the flows of facility `kinds[i]`, or none if that is -1."""
    busy = np.array(kinds) >= 0
    flow = instance.flow[np.ix_(kinds, kinds)] * np.outer(busy, busy)
    linear = None if instance.linear is None else instance.linear[kinds] * busy[:, None]
    return Instance(flow, instance.distance, linear)


def optimum(instance):
    return costs(instance, list(permutations(range(instance.n)))).min()


class Stream:
    """The random numbers that a kernel draws in `solve(..., seed=seed)`."""

    def __init__(self, seed):
        self.state = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])

    def bits(self):
        self.state = z = (self.state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31

    def below(self, bound):
        return (self.bits() >> 32) * bound >> 32

    def uniform(self):
        return (self.bits() >> 11) / 2**53

    def permutation(self, n):
        p = list(range(n))
        for i in range(n - 1, 0, -1):
            p = swapped(p, i, self.below(i + 1))
        return p


def matching_score(match, layers, between=(), similarity=None):
    """Of two graphs of one size, where match[i] is the partner of node i."""
    total = 0
    for i, k in enumerate(match):
        total += 0 if similarity is None else similarity[i, k]
        for j, m in enumerate(match):
            total += sum(a[i, j] * b[k, m] for a, b in layers)
            total += sum(ab[i, m] * ba[k, j] for ab, ba in between)
    return total
