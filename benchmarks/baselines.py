"""Our `bls` beside the figures of its authors' program, at 20,000 swaps."""

from statistics import mean, stdev

from scipy.stats import fisher_exact
from tabulate import tabulate

from qapbench import load, solve

SEEDS, THEIR_SEEDS = 300, 30
# Hits and the mean gap in %, measured with Benlic and Hao's own program.
THEIRS = {"tai64c": (9, 0.07), "els19": (29, 0.26), "bur26a": (21, 0.03), "esc32a": (24, 0.46)}


def main():
    rows = []
    for name, (their_hits, their_gap) in THEIRS.items():
        instance = load(name)
        costs = [solve(instance, "bls", seed=seed, iterations=20_000).cost for seed in range(SEEDS)]
        gaps = [100 * (cost / instance.best_known - 1) for cost in costs]
        hits = gaps.count(0)
        p = fisher_exact([[hits, SEEDS - hits], [their_hits, THEIR_SEEDS - their_hits]]).pvalue
        error = stdev(gaps) * (1 / SEEDS + 1 / THEIR_SEEDS) ** 0.5  # Ours stands for theirs.
        rows.append([name, 100 * hits / SEEDS, 100 * their_hits / THEIR_SEEDS, p])
        rows[-1] += [mean(gaps), their_gap, (mean(gaps) - their_gap) / error if error else None]
    headers = ["bls", "hits %", "theirs", "Fisher's p", "mean gap %", "theirs", "sigma"]
    print(tabulate(rows, headers, floatfmt=".2f"), end="\n\n", flush=True)
