"""Whether each method does as well as the dissertation reports, over a whole table."""

from collections.abc import Iterator

import pandas as pd

from qapbench.papers import read_published
from qapbench.papers.iris.methods import COUNTED, COUNTED_RELINKING, METHODS, PARALLEL
from qapbench.report.document import Block, Table, Text

ALLOWANCE = 0.1  # in points of the mean gap
_NOT_JUDGED = (PARALLEL, COUNTED_RELINKING)
_APART = r"lipa\d+b|tai256c"


def criterion_blocks(cells: pd.DataFrame) -> Iterator[Block]:
    cells = cells.dropna(subset="published_cost")
    apart = cells["instance"].str.fullmatch(_APART).astype(bool)
    if apart.all():
        yield Text("No verdict: no run counts towards the mean of a table.", headline=True)
    else:
        means = mean_gaps(cells[~apart])
        yield _means_table(means)
        yield Text(_verdict(means), headline=True)
    if apart.any():
        yield _apart_table(cells[apart])


def mean_gaps(cells: pd.DataFrame) -> pd.DataFrame:
    published = read_published("iris_appendix")
    counted = published[~published["instance"].str.fullmatch(_APART)]
    sizes = counted.value_counts(["table", "method"])
    rows = []
    for method in METHODS:
        if len(own := cells[cells["method"] == method.label]):
            ours, theirs = own["gap_percent"].mean(), own["published_gap_percent"].mean()
            verdict = "met" if ours <= theirs + ALLOWANCE else "missed"
            rows.append(
                {
                    "method": method.label,
                    "budget": own["budget"].mode()[0],
                    "on_protocol": own["on_protocol"].all(),
                    "instances": len(own),
                    "published_instances": sizes[method.table, method.column],
                    "mean_gap_percent": ours,
                    "published_mean_gap_percent": theirs,
                    "difference": ours - theirs,
                    "verdict": "not judged" if method in _NOT_JUDGED else verdict,
                }
            )
    return pd.DataFrame(rows)


def _means_table(means: pd.DataFrame) -> Table:
    counts = zip(means["instances"], means["published_instances"], strict=True)
    shown = {
        "method": means["method"],
        "our budget": means["budget"],
        "instances": [f"{ours} of {theirs}" for ours, theirs in counts],
        "ours": means["mean_gap_percent"],
        "published": means["published_mean_gap_percent"],
        "difference": means["difference"],
        "verdict": means["verdict"],
    }
    return Table(
        "mean_gaps",
        "Mean gap (%) by method, on the same instances and best-known costs",
        means,
        pd.DataFrame(shown),
        {"ours": ".3f", "published": ".3f", "difference": "+.3f"},
        note=f"A method meets the criterion if our mean is at most {ALLOWANCE} points above the "
        "published one. Íris 3 had 8 cores there, and is not judged. Our GRASP's settings were "
        "chosen to come close to Table A.3, so that row is a calibration. That table has one "
        "GRASP, and ours with relinking is only shown beside it. lipa*b and tai256c are left out.",
    )


def _verdict(means: pd.DataFrame) -> str:
    judged = means[means["verdict"] != "not judged"]
    if judged.empty:
        return "No verdict: there are no runs of a one-core method."
    failing = judged[judged["verdict"] == "missed"]
    missed = [f"{row.method}, at {row.difference:+.3f}" for row in failing.itertuples()]
    text = (
        f"Verdict: {len(judged) - len(missed)} of {len(judged)} one-core methods have a mean gap "
        f"at most {ALLOWANCE} points above the published one."
    )
    if missed:
        text += f" Missed by {'; '.join(missed)}."
    if COUNTED["grasp"].label in set(judged["method"]):
        text += f" {COUNTED['grasp'].label} is a calibration."
    if (judged["instances"] < judged["published_instances"]).any():
        text += " These runs cover only part of the published instances."
    if not judged["on_protocol"].all():
        text += " They do not keep to the tries and iterations of Table A.3."
    return text


def _apart_table(cells: pd.DataFrame) -> Table:
    names = cells["instance"].unique()
    shown = {("", "instance"): names}
    for method, own in cells.groupby("method", sort=False):
        gaps = own.set_index("instance").reindex(names)
        shown[str(method), "ours"] = gaps["gap_percent"].to_numpy()
        shown[str(method), "published"] = gaps["published_gap_percent"].to_numpy()
    return Table(
        "apart",
        "Gaps (%) on the instances that are left out of the means",
        cells.drop(columns="digest"),
        pd.DataFrame(shown),
        {"ours": ".2f", "published": ".2f"},
        note="In lipa*b the identity is optimal, and a miss costs 17 to 21%. Íris begins at the "
        "identity, so it wins by the labelling alone: relabel=true removes that. The published "
        "GRASP cost of tai256c in Table A.2 is the cost of the identity.",
    )
