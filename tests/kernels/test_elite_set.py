import numpy as np
import pytest
from scipy.stats import chisquare

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench._kernels.grasp.elite_set import EliteSet
from qapbench.core.stop import Stop
from qapbench.qap.search.run import new_search
from tests.reference import random_instance


def new_elite(capacity, diversity, replace_similar=False):
    search = new_search(random_instance(0, 6), Stop(), 0, StopMonitor())
    return EliteSet(search, capacity, diversity, replace_similar)


@pytest.mark.parametrize("replace_similar", [False, True])
def test_it_keeps_what_the_plain_rules_keep(replace_similar):
    elite, members, rng = new_elite(4, 4, replace_similar), [], np.random.default_rng(1)
    for step in range(400):
        p, cost = rng.permutation(6), int(rng.integers(30)) - step // 4
        distances = [np.count_nonzero(p != q) for _, q in members]
        costlier = [i for i, (other, _) in enumerate(members) if other > cost]
        welcome = len(costlier) == len(members) or min(distances) >= 4
        admitted = bool(welcome and (len(members) < 4 or costlier))
        if admitted and len(members) == 4:
            del members[min(costlier[::-1], key=distances.__getitem__) if replace_similar else -1]
        if admitted:
            members = sorted([*members, (cost, p.tolist())], key=lambda member: member[0])
        assert elite.offer(p, cost) == admitted
        assert elite.solutions == members


@pytest.mark.parametrize(("by_distance", "weights"), [(False, [1, 1, 1]), (True, [2, 3, 6])])
def test_the_guide_is_another_member_drawn_by_its_weight(by_distance, weights):
    elite, own = new_elite(4, 1), [0, 1, 2, 3, 4, 5]
    elite.offer(own, 0)
    assert elite.guide_for(own, by_distance) == -1
    for cost, p in enumerate([[1, 0, 2, 3, 4, 5], [1, 2, 0, 3, 4, 5], [5, 4, 3, 2, 1, 0]], 1):
        elite.offer(p, cost)
    counts = np.bincount([elite.guide_for(own, by_distance) for _ in range(3000)])
    assert counts[0] == 0
    assert chisquare(counts[1:], 3000 * np.array(weights) / sum(weights)).pvalue > 0.001
