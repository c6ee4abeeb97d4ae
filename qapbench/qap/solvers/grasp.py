from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np

from qapbench._kernels.grasp import construction_variants as variants
from qapbench._kernels.grasp.construction import Construction
from qapbench._kernels.grasp.elite_set import EliteSet
from qapbench._kernels.grasp.main_loop import Grasp
from qapbench._kernels.grasp.path_relinking import PathRelinker
from qapbench._kernels.search import Search
from qapbench._kernels.search.plain_changes import MAX_WINDOW_SIZE, WindowSearch
from qapbench._kernels.swap.table import Model
from qapbench.core.parameters import Range
from qapbench.core.strategy import strategy
from qapbench.qap.data.instance import Permutation

Share = Annotated[float, Range(0, 1)]
ConstructionName = Literal[
    "two_stage",
    "semi_greedy",
    "sampled",
    "random_greedy",
    "proportional",
    "reactive",
    "memory",
    "biased",
    "perturbed",
]


@strategy(revision=1)
def grasp(
    search: Search,
    *,
    construction: ConstructionName = "semi_greedy",
    alpha: Share = 0.25,
    beta: Share = 0.5,
    rcl: Literal["quality", "cardinality"] = "quality",
    bias: Literal["random", "linear", "log", "exponential", "polynomial"] = "linear",
    degree: Annotated[float, Range(0, 100)] = 2.0,
    improvement: Literal["best", "first"] = "best",
    window: Annotated[int, Range(0, MAX_WINDOW_SIZE)] = 0,
    relink: Literal["none", "forward", "backward", "mixed"] = "forward",
    margin: Annotated[float, Range(0, 0.5)] = 0.2,
    guide: Literal["distance", "uniform"] = "distance",
    elite: Annotated[int, Range(1, 1000)] = 10,
    diversity: Share = 0.1,
    replace: Literal["similar", "worst"] = "similar",
    post_optimise: Annotated[int, Range(0)] = 0,
) -> None:
    """GRASP with path relinking (Mateus, Resende and Silva 2009).

    An iteration builds a permutation by a greedy rule with some chance in it (none at `alpha` =
    0), descends, walks between the result and a member of the elite set, and descends again from
    the cheapest point on the way. After every `post_optimise` iterations, the members are relinked
    with one another, generation after generation.
    """
    members = EliteSet(search, elite, max(1, round(diversity * search.n)), replace == "similar")
    by_quality = rcl == "quality"
    builders: dict[ConstructionName, Callable[[], Construction]] = {
        "two_stage": lambda: variants.TwoStage(search, alpha, openings(search.model, alpha, beta)),
        "semi_greedy": lambda: Construction(search, alpha, by_quality),
        "sampled": lambda: variants.Sampled(search, alpha),
        "random_greedy": lambda: variants.RandomGreedy(search, alpha),
        "proportional": lambda: variants.Proportional(search, alpha),
        "reactive": lambda: variants.Reactive(search, by_quality),
        "memory": lambda: variants.Memory(search, alpha, members),
        "biased": lambda: variants.Biased(search, alpha, by_quality, bias, degree),
        "perturbed": lambda: variants.Perturbed(search, alpha),
    }
    builder = builders[construction]()
    relinker = None if relink == "none" else PathRelinker(search, relink, margin)
    first, by_distance = improvement == "first", guide == "distance"
    kernel = Grasp(
        search, builder, first, WindowSearch(search, window), members, relinker, by_distance
    )
    kernel.run(post_optimise)


def openings(model: Model, alpha: float, beta: float) -> Permutation:
    """Li, Pardalos and Resende's first stage: rows of two facilities and their two locations.

    The heaviest share `beta` of the flows is paired in order with the shortest distances, and the
    cheapest share `alpha` of those products is kept. Ties go by index.
    """
    arcs = np.flatnonzero(~np.eye(model.n, dtype=bool))
    flows, distances = model.flow.ravel(), model.distance.ravel()
    paired = max(1, int(beta * len(arcs)))
    heavy = arcs[np.argsort(-flows[arcs], kind="stable")[:paired]]
    short = arcs[np.argsort(distances[arcs], kind="stable")[:paired]]
    kept = np.argsort(flows[heavy] * distances[short], kind="stable")[: max(1, int(alpha * paired))]
    return np.column_stack([*np.divmod(heavy[kept], model.n), *np.divmod(short[kept], model.n)])
