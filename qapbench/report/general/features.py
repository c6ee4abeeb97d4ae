"""Where a solver wins: how it differs from the others, against the instances' features."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Canvas

from qapbench.report.document import Block, Figure, Heading, Table, Text
from qapbench.report.style import GREY, line_style, panels, plain, shared_legend

_MOST_PANELS, _MOST_RIVALS = 6, 6


def feature_blocks(
    runs: pd.DataFrame,
    solvers: list[str],
    instances: Mapping[str, Any],
    features_of: Callable[[Any], Mapping[str, float]],
) -> Iterator[Block]:
    """The first of the `solvers` is set against the rest."""
    digests = dict(zip(runs["case"], runs["digest"], strict=True))
    found = {case: features_of(instances[at]) for case, at in digests.items() if at in instances}
    yield Heading("Features")
    if len(found) < len(digests):
        yield Text(
            f"{len(digests) - len(found)} instances have no features, as they are not found."
        )
    if not found:
        return
    features = pd.DataFrame.from_dict(found, orient="index")
    gaps = (
        runs.groupby(["case", "variant"])["gap"].mean().unstack().reindex(features.index)[solvers]
    )
    data = features.join(gaps.add_prefix("gap_percent.")).reset_index(names="instance")
    yield Table(
        "features",
        "The features of each instance, and the mean gaps",
        data,
        printed=False,
        raw=True,
    )

    control, *rivals = solvers
    differences = gaps[rivals[:_MOST_RIVALS]].rsub(gaps[control], axis="index")
    differences = differences.where(np.isfinite(differences))
    varying = features.loc[:, features.nunique() > 1]
    if varying.empty or not differences.notna().any(axis=None):
        yield Text(
            "There is no plot of the features, which needs two solvers and unlike instances."
        )
        return
    ranks = varying.rank().join(differences.rank().set_axis(range(differences.shape[1]), axis=1))
    ties = ranks.corr().iloc[: varying.shape[1], varying.shape[1] :].abs().max(axis="columns")
    shown = ties.sort_values(ascending=False, kind="stable").index[:_MOST_PANELS]

    def draw(canvas: Canvas) -> None:
        for ax, name in zip(panels(canvas, len(shown)), shown, strict=True):
            ax.axhline(0, color=GREY, linewidth=0.6)
            for at, rival in enumerate(differences, 1):
                style: dict[str, Any] = line_style(at) | {
                    "linestyle": "",
                    "label": f"against {plain(rival)}",
                }
                ax.plot(features[name], differences[rival], **style)
            ax.set(xlabel=name.replace("_", " "), ylabel="difference in gap")
        shared_legend(canvas)

    caption = (
        f"The mean gap of {control} less each rival's, so that it wins below the line. These are "
        "the features with the strongest rank correlation, chosen after the results were seen."
    )
    yield Figure(
        "features",
        caption,
        draw,
        (7 if len(shown) > 1 else 3.5, 0.3 + 2.1 * math.ceil(len(shown) / 3)),
    )
