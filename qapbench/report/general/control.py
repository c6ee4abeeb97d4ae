"""Tests one solver against each of the others: over all the instances, and on each instance."""

from collections.abc import Iterator

import pandas as pd

from qapbench.report.document import Block, Heading, Table
from qapbench.report.ranks import LEVEL, control_tests, gap_scores, mean_gaps
from qapbench.report.significance import holm, rank_sum_test
from qapbench.report.variants import natural_order

_FEWEST_REPEATS = 3
_MOST_ROWS_SHOWN = 40
_MOST_RIVALS = 64


def control_blocks(runs: pd.DataFrame, control: str | None) -> Iterator[Block]:
    if control is None or not 1 < runs["variant"].nunique() <= _MOST_RIVALS:
        return
    scores, by_instance = gap_scores(runs), _by_instance(runs, control)
    if len(scores) > 1 or len(by_instance):
        yield Heading(f"{control} against the others")
    if len(scores) > 1:
        yield _over_instances(scores, mean_gaps(scores, runs), control)
    if len(by_instance):
        yield _by_instance_table(by_instance, control)


def _over_instances(scores: pd.DataFrame, means: "pd.Series[float]", control: str) -> Table:
    data = control_tests(scores, control).rename(columns={"first": "control", "second": "rival"})
    data.insert(2, "mean_gap_difference", (means[control] - means)[data["rival"]].tolist())
    titles = {"mean_gap_difference": "difference", "p_holm": "p (Holm)"}
    return Table(
        "control",
        f"{control} against each other solver, on {len(scores)} instances",
        data,
        data.drop(columns="control").rename(columns=titles),
        {"difference": "+.3f", "effect": "+.2f", "p": ".3g", "p (Holm)": ".3g"},
        note="The difference is the control's mean gap minus the rival's, in percentage points, so "
        "a negative one favours the control. The effect is the matched-pairs rank-biserial "
        "correlation, which is +1 if the control wins every instance that is not a tie. The "
        "p-values are from Wilcoxon's two-sided signed-rank test, and Holm's correction is for the "
        f"rows of this table. A corrected value below {LEVEL:g} is in bold.",
        bold={(row, 7) for row in data.index[data["p_holm"] < LEVEL]},
    )


def _by_instance(runs: pd.DataFrame, control: str) -> pd.DataFrame:
    # Costs are ranked within their instance first, since a float would round large ones.
    ranks = runs.groupby("case")["cost"].rank(na_option="bottom")
    samples = {
        key: own.to_numpy(float) for key, own in ranks.groupby([runs["case"], runs["variant"]])
    }
    rivals = natural_order(runs["variant"])
    rows = [
        (case, rival, len(ours), len(theirs), *rank_sum_test(ours, theirs))
        for case in natural_order(runs["case"])
        if len(ours := samples.get((case, control), ())) >= _FEWEST_REPEATS
        for rival in rivals
        if rival != control and len(theirs := samples.get((case, rival), ())) >= _FEWEST_REPEATS
    ]
    columns = ["instance", "rival", "control_runs", "rival_runs", "effect", "p"]
    table = pd.DataFrame(rows, columns=columns)
    return table.assign(p_holm=table.groupby("instance")["p"].transform(holm))


def _by_instance_table(data: pd.DataFrame, control: str) -> Table:
    effects, p_values = (
        data.pivot(index="instance", columns="rival", values=name).loc[
            data["instance"].unique(), natural_order(data["rival"])
        ]
        for name in ("effect", "p_holm")
    )
    rows, columns = (p_values < LEVEL).to_numpy().nonzero()
    return Table(
        "control_by_instance",
        f"The chance that a run of {control} beats a run of each other solver",
        data,
        effects.rename_axis(columns=None).reset_index(allow_duplicates=True),
        dict.fromkeys(effects.columns, ".2f"),
        note="This chance is Vargha and Delaney's A, in which a tie counts as half a win. A value "
        f"is in bold if it differs from 0.5 at the {LEVEL:.0%} level, by Mann and Whitney's "
        "two-sided test over the repeats, with Holm's correction within its row.",
        printed=len(effects) <= _MOST_ROWS_SHOWN,
        bold=set(zip(rows.tolist(), (columns + 1).tolist(), strict=True)),
    )
