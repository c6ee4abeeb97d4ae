"""How often each of the report's tests tells equal solvers apart, at the 5% level."""

from itertools import product

import numpy as np
import pandas as pd
from tabulate import tabulate

from qapbench.report import ranks
from qapbench.report.significance import rank_sum_test

STUDIES, INSTANCES, SOLVERS = 400, 12, "abc"


def study(rng, repeats, hits, failures):
    """The outcomes of three solvers, which draw their gaps alike."""
    cells = list(product(range(INSTANCES), SOLVERS))
    runs = pd.DataFrame(np.repeat(cells, repeats, axis=0), columns=["case", "variant"])
    hit, lost = rng.random(len(runs)) < hits, rng.random(len(runs)) < failures
    gaps = np.where(lost, np.inf, np.where(hit, 0, rng.geometric(0.3, len(runs))))
    return runs.assign(gap=gaps, cost=gaps, hit=hit & ~lost, lost=lost)


def rejections(runs):
    """For Mann and Whitney's test, the share of the instances on which Holm's rule rejects."""
    scores, samples = ranks.gap_scores(runs), runs["gap"].to_numpy().reshape(INSTANCES, 3, -1)
    least = [
        min(rank_sum_test(ours, theirs)[1] for theirs in others) for ours, *others in samples[:3]
    ]
    return [
        ranks.friedman(scores)[1] < ranks.LEVEL,
        (ranks.pairwise_tests(scores)["p_holm"] < ranks.LEVEL).any(),
        (ranks.control_tests(scores, "a")["p_holm"] < ranks.LEVEL).any(),
        np.mean(2 * np.array(least) < ranks.LEVEL),
    ]


def main():
    rng, rows = np.random.default_rng(0), []
    for repeats, (hits, failures) in product(
        (5, 31, 100, 500), [(0.97, 0), (0.9, 0.03), (0.3, 0.3)]
    ):
        found = [rejections(study(rng, repeats, hits, failures)) for _ in range(STUDIES)]
        rows.append([repeats, hits, failures, *(100 * np.mean(found, axis=0))])
    headers = ["repeats", "hits", "failures", "Friedman %", "pairs %", "control %", "by instance %"]
    print(tabulate(rows, headers, floatfmt=("", "", "", *[".1f"] * 4)), end="\n\n", flush=True)
