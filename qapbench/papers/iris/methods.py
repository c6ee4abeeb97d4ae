"""Sorts runs into the dissertation's methods, and gives each one result on each instance."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from qapbench.papers import read_published
from qapbench.report.runs import gap_percent, whole_cost
from qapbench.report.summary import seconds_to_best
from qapbench.report.variants import labelled, natural_key

ITERATIONS_A_TRY = 1000


@dataclass(frozen=True)
class Method:
    table: str
    column: str
    """Its name in the published file."""
    title: str
    description: str
    tries: int | None = None
    """The runs in a battery, whose best counts (Table 4.2). None for a single timed run."""

    @property
    def label(self) -> str:
        return f"{self.title} ({self.table})"


PARALLEL = Method("A.1", "iris_relink_8_cores", "Íris 3", "Íris with relinking, on several cores")
RELINKING = Method("A.1.1", "iris_relink", "Íris 2", "Íris with relinking, on one core")
PLAIN = Method("A.1.2", "iris", "Íris 1", "Íris without relinking, on one core")
GRASP = Method("A.2", "grasp", "GRASP", "GRASP")
GRASP_RELINKING = Method("A.2", "grasp_pr", "GRASP-PR", "GRASP with path relinking")
COUNTED = {
    "grasp": Method("A.3", "grasp", "GRASP", "GRASP", tries=2),
    "tabu": Method("A.3", "tabu", "tabu", "robust tabu search", tries=50),
    "fant": Method("A.3", "fant", "FANT", "FANT", tries=10),
}
# Table A.3 does not say whether its GRASP relinks, so this form is shown beside that column too.
COUNTED_RELINKING = Method("A.3", "grasp", "GRASP-PR", "GRASP with path relinking", tries=2)
METHODS = (PARALLEL, RELINKING, PLAIN, GRASP, GRASP_RELINKING, *COUNTED.values(), COUNTED_RELINKING)

_COLUMNS = ("table", "method", "instance", "digest", "best_known_then", "budget", "on_protocol")
_MEASURES = ("cost", "gap_percent", "seconds")


def _method_of(run: Any) -> Method | None:
    relink = run.parameters.get("relink") not in (None, False, "none")
    if run.solver == "iris":
        if run.parameters.get("workers", 1) > 1:
            return PARALLEL if relink else None
        return RELINKING if relink else PLAIN
    # A.3 has neither a time limit nor a target, though a user may add one.
    if pd.isna(run.stop_iterations) or not pd.isna([run.stop_seconds, run.stop_target]).any():
        return (GRASP_RELINKING if relink else GRASP) if run.solver == "grasp" else None
    if run.solver == "grasp" and relink:
        return COUNTED_RELINKING
    return COUNTED.get(run.solver)


def qap_runs(runs: pd.DataFrame) -> pd.DataFrame:
    return labelled(runs[runs["problem"] == "qap"])


def _commonest_variant(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of the setting that covers the most instances, as settings are never pooled."""
    return runs[runs["variant"] == runs.groupby("variant")["case"].nunique().idxmax()]


def contenders(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of FANT and of one-core Íris, on the instances where both had the same time."""
    runs = runs[runs["stop_seconds"].notna() & runs["stop_iterations"].isna()]
    runs = runs[runs["reference"] != 0]  # no gap is defined there
    fant = runs[runs["solver"] == "fant"]
    if fant.empty:
        return fant
    fant = _commonest_variant(fant)
    iris = runs[runs["solver"] == "iris"].merge(
        fant[["case", "stop_seconds", "relabel"]].drop_duplicates()
    )
    methods = list(map(_method_of, iris.itertuples()))
    wanted = RELINKING if RELINKING in methods else PLAIN
    iris = iris.loc[[method == wanted for method in methods]]
    if iris.empty:
        return iris
    iris = _commonest_variant(iris)
    return pd.concat([iris, fant[fant["case"].isin(iris["case"])]], ignore_index=True)


def cells_of(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each method and instance, with the published figures beside ours.

    Both gaps are to the best cost known to the dissertation.
    """
    published = read_published("iris_appendix")
    then = dict(zip(published["instance"], published["best_known_then"], strict=True))
    methods = list(map(_method_of, runs.itertuples()))
    theirs = published.set_index(["table", "method", "instance"]).to_dict("index")
    rows = []
    for method in METHODS:
        for name, own in _by_instance(runs.loc[[each == method for each in methods]]):
            first = own.iloc[0]
            best = whole_cost(then.get(name, first["reference"]))
            cost, seconds = _measured(own, method.tries)
            row = [method.table, method.label, name, first["digest"], best]
            row += [*_budget(own, method.tries), cost, gap_percent(cost, best), seconds]
            if other := theirs.get((method.table, method.column, name)):
                row += [other["cost"], gap_percent(other["cost"], best), other["seconds"]]
            rows.append(row + [None] * (len(_COLUMNS) + 2 * len(_MEASURES) - len(row)))
    numbers = [*_MEASURES, *(f"published_{name}" for name in _MEASURES)]
    return pd.DataFrame(rows, columns=[*_COLUMNS, *numbers]).astype(dict.fromkeys(numbers, float))


def _by_instance(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    groups = dict(list(_commonest_variant(runs).groupby("case"))) if len(runs) else {}
    for name in sorted(map(str, groups), key=natural_key):
        yield name, groups[name].sort_values("repeat")


def _measured(runs: pd.DataFrame, tries: int | None) -> tuple[float, float]:
    """Means of the cost and the time to reach it, or of a battery's best cost and whole time."""
    if tries is None:
        return runs["cost"].mean(), sum(map(seconds_to_best, runs.itertuples())) / len(runs)
    whole = runs.head(len(runs) // tries * tries or len(runs)).reset_index()
    batteries = whole.groupby(whole.index // tries)
    return batteries["cost"].min().mean(), batteries["seconds"].sum().mean()


def _budget(runs: pd.DataFrame, tries: int | None) -> tuple[str, bool]:
    """The budget in words, and whether it keeps to the dissertation's iteration counts."""
    first = runs.iloc[0]
    limits = {"iterations": first["stop_iterations"], "s": first["stop_seconds"]}
    text = ", ".join(f"{value:g} {unit}" for unit, value in limits.items() if pd.notna(value))
    if (workers := first["parameters"].get("workers", 1)) > 1:
        text += f", {workers} workers"
    if tries is None:
        return text or "no limit", True
    kept = text == f"{ITERATIONS_A_TRY} iterations" and len(runs) >= tries
    return f"{min(tries, len(runs))} × {text}", kept
