"""Our figures for each instance and K, beside the paper's."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from qapbench.papers import read_published
from qapbench.report.document import Block, Heading, Study, Text
from qapbench.report.intervals import t_margin, wilson_interval
from qapbench.report.runs import STOP_COLUMNS, exact_frame
from qapbench.report.variants import labelled, plain_values, variant_labels
from qapbench.sections import by_problem

REPEATS = 120
"""The paper's repeats for each instance and K. One repeat is the best of 120/K runs."""


def with_cells(study: Study, blocks: Callable[[pd.DataFrame], Iterator[Block]]) -> Iterator[Block]:
    """The blocks for the runs closest to the protocol, and the general report for any others."""
    runs = study.runs
    concentric = runs[runs["solver"] == "concentric"]
    if concentric.empty:
        yield Text("No run of concentric has finished, so there is nothing to compare.")
    else:
        chosen, faithful = _one_protocol(concentric)
        yield from blocks(cells_of(labelled(chosen)).assign(protocol=faithful))
        runs = runs.drop(chosen.index)
    if len(runs):
        yield Heading("Runs under other settings")
        yield from by_problem(replace(study, runs=runs))


def cells_of(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each cell, in the paper's order. The paper's columns are empty if it has none."""
    cells = exact_frame([_cell(cell) for _, cell in runs.groupby(["case", "k"])])
    paper = read_published("drezner_tables_1_2")
    order = {name: at for at, name in enumerate(paper["instance"].unique())}
    # A user's file may bear a published name, but then it has no best-known cost to match.
    known = set(zip(paper["instance"], paper["best_known"], strict=True))
    pairs = zip(cells.pop("name"), plain_values(cells["best_known"]), strict=True)
    cells["published_as"] = [name if (name, best) in known else "" for name, best in pairs]
    paper = paper.drop(columns="best_known").rename(columns={"instance": "published_as"})
    paper = paper.set_index(["published_as", "k"]).add_prefix("paper_")
    cells = cells.join(paper, on=["published_as", "k"])
    position = cells["published_as"].map(order).to_numpy(float)
    return cells.iloc[np.argsort(position, kind="stable")].reset_index(drop=True)


def repeats_text(cells: pd.DataFrame) -> str:
    fewest, most = cells["repeats"].min(), cells["repeats"].max()
    count = f"{most}" if fewest == most else f"{fewest} to {most}"
    return f"{count} repeat{'s' if most > 1 else ''}"


def _one_protocol(runs: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """The largest set of runs that differ only in K, and whether it follows the paper."""
    usual = [
        given.get("runs") in (None, round(REPEATS / given["k"])) for given in runs["parameters"]
    ]
    faithful = (runs[list(STOP_COLUMNS)].isna().all(axis="columns") & np.array(usual)).to_numpy()
    if faithful.any():
        runs = runs[faithful]
    labels = variant_labels(runs, ignore=["k", "runs"] if faithful.any() else ["k"])
    commonest = Counter(labels).most_common(1)[0][0]
    runs = runs[[label == commonest for label in labels]]
    # `runs=120` repeats the very runs that the default makes.
    return runs.drop_duplicates(["instance", "digest", "k", "seed", "repeat"]), bool(faithful.any())


def _cell(runs: pd.DataFrame) -> dict[str, object]:
    repeats, hits, costs = len(runs), int(runs["hit"].sum()), runs["cost"].tolist()
    low, high = wilson_interval(hits, repeats)
    gaps = runs["gap"]
    return {
        "instance": runs["case"].iloc[0],
        "name": runs["instance"].iloc[0],
        "best_known": plain_values(runs["best_known"])[0],
        "k": int(runs["k"].iloc[0]),
        "repeats": repeats,
        "hits": hits,
        "hits_of_120": hits * REPEATS / repeats,
        "hits_of_120_low": low * REPEATS,
        "hits_of_120_high": high * REPEATS,
        "mean_gap_percent": float(gaps.mean(skipna=False)),
        "gap_margin": t_margin(gaps),
        "gap_deviation": float(gaps.std()),
        "seconds": float(runs["seconds"].mean()),
        "least_cost": min(costs),
        "least_cost_times": costs.count(min(costs)),
        "least_gap_percent": float(gaps.min()),
    }
