"""Cost against inversions: the regression on which the paper rests its construction."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator
from scipy.stats import linregress

from qapbench.core.parameters import Parameter, Range, number
from qapbench.papers.resendo.protocol import catalogued, head_runs
from qapbench.qap import algebra
from qapbench.qap.data.instance import Instance
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.ranks import LEVEL
from qapbench.report.style import COLOURS, GREY, panels, shared_legend

_SAMPLES = Parameter("samples", 1000, number(int, Range(3, 10**6)))
_MOST_PANELS = 12
_STYLES: dict[str, dict[str, Any]] = {
    "random": {"color": GREY, "marker": ".", "ms": 2, "mew": 0, "rasterized": True},
    "sorted row": {"color": COLOURS[1], "marker": "^", "ms": 3, "mew": 0},
    "result of head": {"color": COLOURS[2], "marker": "*", "ms": 7, "mew": 0},
}


def inversions(study: Study) -> Iterator[Block]:
    runs = head_runs(study)
    samples = _SAMPLES.validate(study.options.get("samples", _SAMPLES.default), "report_options")
    clouds = [
        _points(instance, samples, runs) for instance in catalogued(runs) if _has_cliques(instance)
    ]
    if not clouds:
        reason = "the algebra needs a run of head on a symmetric instance of QAPLIB"
        yield Text(f"No verdict: {reason}.", headline=True)
        return
    fits = pd.DataFrame(map(_fit, clouds))
    yield Text(
        f"The report itself draws {samples} random permutations of each symmetric QAPLIB instance, "
        "from a fixed seed, and fits a line to them alone."
    )
    yield _table(fits)
    drawn = clouds[:_MOST_PANELS]
    caption = "Cost against the share of pairs that the sorted permutation has out of order"
    inches = (7, 0.6 + 1.9 * -(-len(drawn) // 3))
    yield Figure("inversions", caption, partial(_draw, drawn, fits), inches)
    yield Table("points", "The permutations drawn", pd.concat(clouds), printed=False, raw=True)
    yield Text(_verdict(fits), headline=True)


def _has_cliques(instance: Instance) -> bool:
    return all((m == m.T).all() and m.any() for m in (instance.flow, instance.distance))


def _points(instance: Instance, samples: int, runs: pd.DataFrame) -> pd.DataFrame:
    relaxation, rng = algebra.Relaxation(instance.flow, instance.distance), np.random.default_rng(0)
    own = runs[runs["instance"] == instance.name]
    best = own.loc[own["cost"] == own["cost"].min(), "solution"].iloc[0]
    kinds = (
        [rng.permutation(instance.n) for _ in range(samples)],
        list(relaxation.starts()),
        [np.array(best.split(), dtype=np.intp) - 1],
    )
    rows = []
    for kind, permutations in zip(_STYLES, kinds, strict=True):
        for p in permutations:
            count = algebra.inversions(relaxation.to_sorted(algebra.edge_permutation(p)))
            rows.append((instance.name, kind, count, instance.cost(p)))
    points = pd.DataFrame(rows, columns=["instance", "kind", "inversions", "cost"])
    edges = len(relaxation.flows)
    return points.assign(inversions_percent=200 * points["inversions"] / (edges * (edges - 1)))


def _fit(points: pd.DataFrame) -> dict[str, Any]:
    random = points[points["kind"] == "random"]
    line = linregress(random["inversions"], random["cost"])
    means = points.groupby("kind")["inversions_percent"].mean()
    return {
        "instance": points["instance"].iloc[0],
        "slope": line.slope,
        "intercept": line.intercept,
        "r": line.rvalue,
        "p": line.pvalue,
    } | {f"{kind.split()[0]}_percent": means[kind] for kind in _STYLES}


def _table(fits: pd.DataFrame) -> Table:
    shown = {("", "instance"): fits["instance"]}
    shown |= {("regression", name): fits[name] for name in ("slope", "intercept", "r")}
    shown |= {("inversions, %", kind): fits[f"{kind.split()[0]}_percent"] for kind in _STYLES}
    return Table(
        "regression",
        "Cost as a linear function of inversions",
        fits,
        pd.DataFrame(shown),
        formats={"slope": ".3g", "intercept": ".0f", "r": ".3f"} | dict.fromkeys(_STYLES, ".1f"),
        note="Inversions are the mean share of all pairs of edges. Equal weights are ranked by "
        "index, so where many are equal, many inversions cost nothing.",
    )


def _verdict(fits: pd.DataFrame) -> str:
    rising = ((fits["slope"] > 0) & (fits["p"] < LEVEL)).sum()
    saved = fits["random_percent"] - fits["sorted_percent"]
    return (
        f"Verdict: cost rises significantly with inversions on {rising} of {len(fits)} instances "
        f"(r from {fits['r'].min():.2f} to {fits['r'].max():.2f}). The sorted rows from which head "
        f"starts have fewer inversions than random permutations on {(saved > 0).sum()} of them; "
        f"the difference runs from {-saved.max():+.1f} to {-saved.min():+.1f} percentage points."
    )


def _draw(clouds: list[pd.DataFrame], fits: pd.DataFrame, canvas: Canvas) -> None:
    lines = fits.to_dict("records")
    for ax, points, fit in zip(panels(canvas, len(clouds)), clouds, lines, strict=False):
        for kind, style in _STYLES.items():
            own = points[points["kind"] == kind]
            ax.plot(own["inversions_percent"], own["cost"], ls="", label=kind, **style)
        ends = points.sort_values("inversions").iloc[[0, -1]]
        fitted = fit["intercept"] + fit["slope"] * ends["inversions"]
        ax.plot(ends["inversions_percent"], fitted, color=COLOURS[0], lw=0.8, label="regression")
        ax.set(title=f"{fit['instance']}, r = {fit['r']:.2f}", xlabel="inversions (%)")
        ax.yaxis.set_major_locator(MaxNLocator(4))
    canvas.supylabel("cost")
    shared_legend(canvas)
