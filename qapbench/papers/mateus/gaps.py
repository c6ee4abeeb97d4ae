"""Mean gaps of GRASP's variants, on each instance and over all of them."""

import pandas as pd
from scipy.special import stdtrit

from qapbench.qap.solvers.grasp import grasp
from qapbench.report.document import Study, Table, Text
from qapbench.report.variants import labelled, setting_text, variant_labels
from qapbench.report.writers.grid import MISSING

NO_RUNS = Text("No verdict: there are no runs of grasp.", headline=True)


def grasp_runs(study: Study) -> pd.DataFrame:
    return labelled(study.runs[study.runs["solver"] == "grasp"])


def other_settings(runs: pd.DataFrame, *studied: str) -> list[str]:
    """Each run's other varied settings that are not at their default, such as ` margin=0`."""
    defaults = grasp.validate({})
    usual = {"grasp", *(f"{name}={setting_text(value)}" for name, value in defaults.items())}
    labels = variant_labels(runs, ignore=studied, per_instance=True)
    return ["".join(f" {word}" for word in label.split() if word not in usual) for label in labels]


def budget_text(runs: pd.DataFrame) -> str:
    limits = runs["stop_seconds"]
    if runs["stop_iterations"].notna().any() or limits.nunique(dropna=False) > 1:
        return "under their stop rules, which need not give equal time"
    return "at equal time" if limits.isna().all() else f"after {limits.iloc[0]:g} s"


def overall(summary: pd.DataFrame) -> pd.DataFrame:
    """Averages `by_instance` over the instances, for each variant that ran them all, best first.

    The 95% margin has Welch and Satterthwaite's degrees of freedom.
    """
    gaps, margins, runs = (
        summary.pivot(index="variant", columns="instance", values=name).astype(float)
        for name in ("mean_gap_percent", "mean_gap_margin", "runs")
    )
    variances = margins.div(stdtrit(runs - 1, 0.975)) ** 2  # of each mean
    total = variances.sum(axis="columns", skipna=False)
    freedom = total**2 / (variances**2 / (runs - 1)).sum(axis="columns")
    margin = stdtrit(freedom.fillna(1), 0.975) * total**0.5 / gaps.shape[1]
    means = pd.DataFrame({"gap": gaps.mean(axis="columns", skipna=False), "margin": margin})
    return means.dropna(subset="gap").sort_values("gap", kind="stable")


def gap_table(name: str, caption: str, title: str, summary: pd.DataFrame) -> Table:
    """Shows `by_instance` with the variants down, best first, and the instances across."""
    cells = summary.assign(
        text=list(map(gap_text, summary["mean_gap_percent"], summary["mean_gap_margin"]))
    )
    means = overall(summary)
    order = list(dict.fromkeys([*means.index, *summary["variant"]]))
    shown = cells.pivot(index="variant", columns="instance", values="text")
    shown = shown.loc[order, summary["instance"].unique()].rename_axis(index=title, columns=None)
    if summary["instance"].nunique() > 1:
        texts = map(gap_text, means["gap"], means["margin"])
        shown["mean"] = pd.Series(list(texts), index=means.index, dtype=object)
    totals = summary.groupby("variant")[["iterations", "seconds"]].sum()
    shown["iter./s"] = totals["iterations"] / totals["seconds"]
    note = "The mean gap to the best cost in percent, ± its 95% margin."
    return Table(name, caption, summary, shown.reset_index(), {"iter./s": ".0f"}, note)


def gap_text(gap: float, margin: float) -> str:
    if pd.isna(gap):
        return MISSING
    return f"{gap:.2f}" if pd.isna(margin) else f"{gap:.2f}±{margin:.2f}"
