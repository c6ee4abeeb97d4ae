"""`match_graphs` beside SciPy's FAQ, on one core: a random graph, and a copy that has lost edges.

Tuning used seeds below 100.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import scipy.optimize
from tabulate import tabulate
from threadpoolctl import threadpool_limits

import qapbench
from benchmarks.baseline import unit_of_time
from benchmarks.memory import peak_megabytes

SEEDS, LOST = range(100, 103), 0.05
GRAPHS = {
    "Random, 300 nodes": lambda seed: nx.gnm_random_graph(300, 4500, seed),
    "Random, 1,000 nodes": lambda seed: nx.gnm_random_graph(1000, 5000, seed),
    "Preferential attachment, 500": lambda seed: nx.barabasi_albert_graph(500, 3, seed),
    "Geometric, 500": lambda seed: nx.random_geometric_graph(500, 0.08, seed=seed),
    "Small world, 500": lambda seed: nx.watts_strogatz_graph(500, 6, 0.1, seed),
}


def shuffled_pair(graph, seed):
    """Two sparse matrices, and the true partner of each node of the first."""
    rng, n = np.random.default_rng(seed), len(graph)
    copy = nx.restricted_view(graph, [], [edge for edge in graph.edges if rng.random() < LOST])
    first, second = rng.permutation(n), rng.permutation(n)
    a, b = nx.to_scipy_sparse_array(graph, first), nx.to_scipy_sparse_array(copy, second)
    return a, b, np.argsort(second)[first]


def by_match_graphs(a, b, seed):
    return list(qapbench.match_graphs(a, b, seed=seed).pairs.values())


def through(module):
    def method(a, b, seed):
        options = {"maximize": True, "rng": np.random.default_rng(seed)}
        a, b = a.toarray().astype(float), b.toarray().astype(float)
        return module.quadratic_assignment(a, b, options=options).col_ind

    return method


def measured(method, graph, seed):
    """The score over that of the true matching, the share of true pairs, and the seconds."""
    a, b, truth = shuffled_pair(graph, seed)
    began = time.perf_counter()
    found = method(a, b, seed)
    seconds = time.perf_counter() - began
    return (a * b[found][:, found]).sum() / b.sum(), np.mean(truth == found), seconds


def at_the_limit():
    graph = nx.gnm_random_graph(5000, 25000, SEEDS[0])
    return *measured(by_match_graphs, graph, SEEDS[0]), peak_megabytes()


def main():
    methods = {
        "match_graphs": by_match_graphs,
        "our quadratic_assignment": through(qapbench),
        f"SciPy {scipy.__version__}'s": through(scipy.optimize),
    }
    rows, unit = [], unit_of_time()
    for title, make in GRAPHS.items():
        rows.append([title])
        for method in methods.values():
            with threadpool_limits(1):
                score, right, seconds = np.mean([measured(method, make(s), s) for s in SEEDS], 0)
            rows[-1].append(f"{score:.3f}, {right:.0%}, {seconds / unit:.1f} U")
    print(tabulate(rows, ["score, true pairs, time", *methods]), end="\n\n", flush=True)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        score, right, seconds, peak = pool.submit(at_the_limit).result()
    print(f"5,000 nodes: {score:.3f}, {right:.0%}, {seconds / unit:.0f} U, {peak:.0f} MB\n")
