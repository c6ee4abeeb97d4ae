"""Each construction against the exact distribution of its permutations, from its stated rule."""

import math
from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.stats import chi2_contingency, chisquare

from qapbench import Instance
from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.grasp import construction_variants
from qapbench._kernels.grasp.construction import Construction
from qapbench._kernels.grasp.elite_set import EliteSet
from qapbench.core.stop import Stop
from qapbench.qap.search.run import new_search
from qapbench.qap.solvers.grasp import openings
from tests.reference import SHAPES, random_instance

DRAWS = 25_000
SMALL = random_instance(5, 4, "full", high=4)  # many ties
BIASES = {
    "random": lambda rank: 1,
    "linear": lambda rank: 1 / rank,
    "log": lambda rank: 1 / math.log(rank + 1),
    "exponential": lambda rank: math.exp(-rank),
    "polynomial": lambda rank: rank**-3,
}


def searching(instance=SMALL):
    return new_search(instance, Stop(), 1, StopMonitor())


def candidates(instance, placed, flow=None):
    """What each free facility would add at each free location."""
    flow, distance, n = instance.flow if flow is None else flow, instance.distance, instance.n
    linear = np.zeros((n, n)) if instance.linear is None else instance.linear
    costs = np.outer(flow.diagonal(), distance.diagonal()) + linear
    for j, there in placed.items():
        costs += np.outer(flow[:, j], distance[:, there]) + np.outer(flow[j], distance[there])
    free = product(set(range(n)) - set(placed), set(range(n)) - set(placed.values()))
    return {cell: costs[cell] for cell in free}


def distribution(rule, instance=SMALL, first=None):
    """`rule(costs)` gives the weight of each candidate."""
    chances = first or {frozenset(): 1}
    while len(next(iter(chances))) < instance.n:
        before, chances = chances, Counter()
        for placed, chance in before.items():
            weights = rule(candidates(instance, dict(placed)))
            for cell, weight in weights.items():
                if weight:
                    chances[placed | {cell}] += chance * weight / sum(weights.values())
    return {tuple(there for _, there in sorted(placed)): each for placed, each in chances.items()}


def assert_fits(counts, chances):
    assert set(counts) <= set(chances)
    draws = counts.total()
    groups = {}
    for outcome, chance in chances.items():  # the rare ones are pooled
        key = outcome if chance * draws >= 10 else None
        groups[key] = groups.get(key, 0) + np.array([counts[outcome], chance * draws])
    assert len(groups) > 1
    assert chisquare(*np.transpose(list(groups.values()))).pvalue > 0.001


def assert_follows(construction, chances):
    assert_fits(Counter(tuple(construction.construct()) for _ in range(DRAWS)), chances)


def quality(alpha):
    def rule(costs):
        low, high = min(costs.values()), max(costs.values())
        return {cell: 1 for cell, cost in costs.items() if cost <= low + alpha * (high - low)}

    return rule


def by_rank(costs, weights):
    """Tied candidates share the weights of their ranks."""
    ranked, weights = np.sort(list(costs.values())), np.array(weights, float)
    weights.resize(len(ranked), refcheck=False)
    return {cell: weights[ranked == cost].mean() for cell, cost in costs.items()}


def cardinality(alpha):
    return lambda costs: by_rank(costs, [1] * max(1, int(alpha * len(costs))))


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("alpha", [0.2, 0.5, 1])
@pytest.mark.parametrize("rule", [quality, cardinality])
def test_semi_greedy(rule, alpha):
    assert_follows(Construction(searching(), alpha, rule is quality), distribution(rule(alpha)))


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize(
    ("rule", "alpha"), [(quality, 0.01), (cardinality, 0.02), (cardinality, 0.051)]
)
def test_a_short_list_among_several_strips(rule, alpha):
    """Only facility 0 is in the first list, so where it ends up shows the first draw."""
    n, linear = 19, np.full((19, 19), 1000)
    linear[0] = np.random.default_rng(0).integers(0, 20, n)
    instance = Instance(np.zeros((n, n), int), np.zeros((n, n), int), linear)
    weights = rule(alpha)(candidates(instance, {}))
    chances = {k: weight / sum(weights.values()) for (_, k), weight in weights.items() if weight}
    construction = Construction(searching(instance), alpha, rule is quality)
    assert_fits(Counter(construction.construct()[0] for _ in range(5000)), chances)


def test_sampled():
    def best_of_three(costs):
        weights = Counter()
        for sample in combinations(costs, min(3, len(costs))):
            best = [cell for cell in sample if costs[cell] == min(map(costs.get, sample))]
            weights.update(dict.fromkeys(best, 1 / len(best)))
        return weights

    assert_follows(construction_variants.Sampled(searching(), 1 / 3), distribution(best_of_three))


def test_random_greedy():
    def first_at_random(costs):
        return quality(1 if len(costs) == 16 else 0)(costs)

    assert_follows(
        construction_variants.RandomGreedy(searching(), 0.25), distribution(first_at_random)
    )


@pytest.mark.usefixtures("path")
def test_proportional():
    def inverse_excess(costs):
        low = min(costs.values())
        spacing = (max(costs.values()) - low) / len(costs) or 1
        return {cell: 1 / (cost - low + spacing) for cell, cost in costs.items()}

    assert_follows(construction_variants.Proportional(searching(), 0), distribution(inverse_excess))


@pytest.mark.parametrize("by_quality", [True, False])
@pytest.mark.parametrize("bias", BIASES)
def test_biased(bias, by_quality):
    def rule(costs):
        length = len(quality(0.75)(costs)) if by_quality else max(1, int(0.75 * len(costs)))
        return by_rank(costs, [BIASES[bias](rank + 1) for rank in range(length)])

    assert_follows(
        construction_variants.Biased(searching(), 0.75, by_quality, bias, 3), distribution(rule)
    )


@pytest.mark.parametrize("members", [[], [[3, 1, 0, 2], [0, 1, 2, 3], [3, 2, 1, 0]]])
def test_memory(members):
    def rule(costs):
        low, high = min(costs.values()), max(costs.values())
        return {
            (i, k): ((high - costs[i, k]) / (high - low) if low < high else 1) / len(costs) ** 0.5
            + sum(member[i] == k for member in members) / max(1, len(members))
            for i, k in quality(0.5)(costs)
        }

    search = searching()
    elite = EliteSet(search, 3, 1, False)
    assert all(elite.offer(member, 0) for member in members)
    assert_follows(construction_variants.Memory(search, 0.5, elite), distribution(rule))


def test_two_stage():
    instance = random_instance(2, 5, "asymmetric", high=50)
    arcs = list(permutations(range(5), 2))
    heavy = sorted(arcs, key=lambda arc: -instance.flow[arc])[:15]
    short = sorted(arcs, key=lambda arc: instance.distance[arc])[:15]
    pairs = zip(heavy, short, strict=True)
    pairs = sorted(pairs, key=lambda pair: instance.flow[pair[0]] * instance.distance[pair[1]])[:7]
    first = Counter()
    for pair in pairs:
        first[frozenset(zip(*pair, strict=True))] += 1 / 7
    search = searching(instance)
    construction = construction_variants.TwoStage(search, 0.5, openings(search.model, 0.5, 0.75))
    assert_follows(construction, distribution(cardinality(0.5), instance, first))


def test_perturbed():
    instance, rng = random_instance(1, 4, "full", high=20), np.random.default_rng(0)

    def greedy_on_noisy_flows():
        noise, placed = np.triu(rng.uniform(0.2, 1.8, (4, 4)), 1), {}
        while costs := candidates(instance, placed, instance.flow * (noise + noise.T + np.eye(4))):
            placed.update([min(costs, key=costs.get)])
        return tuple(placed[i] for i in range(4))

    construction = construction_variants.Perturbed(searching(instance), 0.8)
    ours = Counter(tuple(construction.construct()) for _ in range(DRAWS))
    plain = Counter(greedy_on_noisy_flows() for _ in range(2000))
    assert len(plain) > 2
    assert chi2_contingency([[ours[p], plain[p]] for p in ours | plain]).pvalue > 0.001


@pytest.mark.parametrize("best", [10, -10])
def test_reactive(best):
    construction, levels = construction_variants.Reactive(searching(), True), range(1, 11)

    def draw(count, heard):
        counts = Counter()
        for _ in range(count):
            construction.construct()
            counts[level := round(10 * construction.alpha)] += 1
            if heard:
                construction.observe(best + 10 * (level - 1))
        return counts

    assert_fits(draw(5000, heard=False), dict.fromkeys(levels, 0.1))
    draw(200, heard=True)
    total = sum(1 / level for level in levels)
    assert_fits(draw(5000, heard=False), {level: 1 / level / total for level in levels})


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("shape", SHAPES)
def test_alpha_zero_is_greedy(shape):
    plain = random_instance(3, 21, shape, low=-300, high=300)
    linear = np.random.default_rng(0).permutation(21 * 21).reshape(21, 21)
    instance, placed = Instance(plain.flow, plain.distance, linear), {}
    while costs := candidates(instance, placed):
        placed.update([min(costs, key=costs.get)])
    search = searching(instance)
    for construction in (
        Construction(search, 0, True),
        Construction(search, 0, False),
        construction_variants.Sampled(search, 0),
        construction_variants.RandomGreedy(search, 0),
        construction_variants.Memory(search, 0, EliteSet(search, 1, 1, False)),
        construction_variants.Biased(search, 0, False, "linear", 2),
        construction_variants.Perturbed(search, 0),
    ):
        assert construction.construct() == [placed[i] for i in range(21)]
        assert construction.construct() == [placed[i] for i in range(21)]

    first = openings(search.model, 0, 0.5)[0]
    placed = dict(zip(first[:2], first[2:], strict=True))
    while costs := candidates(instance, placed):
        placed.update([min(costs, key=costs.get)])
    assert construction_variants.TwoStage(search, 0, first).construct() == [
        placed[i] for i in range(21)
    ]
