"""The tables by instance and by family."""

from collections import Counter
from collections.abc import Collection, Iterator

import pandas as pd

from qapbench.report.answers import UNCHECKED, least_cost_runs
from qapbench.report.document import Block, Table, Text
from qapbench.report.runs import whole_cost
from qapbench.report.summary import by_family, by_instance
from qapbench.report.variants import reaches, setting_text, stated_limits
from qapbench.report.writers.grid import cell_text, cost_text

_HEADINGS = {
    "variant": ("", "solver"),
    "best_known": ("", "best known"),
    "best": ("cost", "best"),
    "mean": ("cost", "mean"),
    "deviation": ("cost", "st. dev."),
    "best_gap_percent": ("gap %", "best"),
    "mean_gap_percent": ("gap %", "mean"),
    "gap_deviation": ("gap %", "st. dev."),
    "seconds_to_best": ("seconds", "to best"),
    "seconds": ("seconds", "in all"),
}
_FORMATS = {name: ".3f" for name, (group, _) in _HEADINGS.items() if group in ("gap %", "seconds")}


def result_blocks(runs: pd.DataFrame) -> Iterator[Block]:
    summary = by_instance(runs)
    note = 'A hit is a run that reached the best-known cost. "To best" is when a run last improved.'
    if summary["best_known"].isna().any():
        note += " Where no best cost is known, the least that these runs found takes its place."
    if (runs["reference"] == 0).any():
        note += " A run that misses a best cost of 0 has no gap, since gaps are percentages."
    columns = ["instance", "variant", "best_known", "best", "mean", "deviation"]
    columns += ["best_gap_percent", "mean_gap_percent", "hits", "seconds_to_best", "seconds"]
    if summary["best_known"].isna().all() and len(runs) == runs["case"].nunique():
        # A lone run always has the least cost found. Shown as a hit, it would look optimal.
        columns, note = ["instance", "variant", "best", "seconds_to_best", "seconds"], ""
    if failed := ["failed"] * ("failed" in summary):
        columns += failed
        note += " Costs, gaps and times leave out the runs that failed or were late."
    note += _preparation(runs)
    caption = f"Results by instance{_common_rule(runs)}"
    yield Table("summary", caption, summary, _shown(summary, columns), note=note.strip(), keys=2)

    families = by_family(summary)
    if len(families) < len(summary) and "hits" in columns:
        columns = ["family", "variant", "instances", "best_gap_percent", "mean_gap_percent"]
        columns += ["gap_deviation", "hits", "seconds_to_best", "seconds"]
        columns += failed
        note = "Gaps and times are averaged over the instances of a family. The standard deviation "
        note += "is that of those instances' mean gaps."
        if (summary.groupby("instance").size() < summary["variant"].nunique()).any():
            note += (
                " Not every solver has a result on every instance, so compare the rows with care."
            )
        yield Table(
            "families", "Results by family", families, _shown(families, columns), note=note, keys=2
        )

    unsearched = runs[[bool(details.get("unsearched")) for details in runs["details"]]]
    counts = Counter(zip(unsearched["case"], unsearched["variant"], strict=True))
    for (case, variant), count in counts.items():
        yield Text(
            f"On {case}, the time ran out before {variant} could search, in {count} of its runs. "
            "Those runs only returned their starting point, so allow more seconds.",
            strong=True,
        )


def _preparation(runs: pd.DataFrame) -> str:
    seconds = pd.Series([details.get("setup_seconds") for details in runs["details"]], dtype=float)
    means = seconds.groupby(runs["variant"]).mean().dropna()
    times = ", ".join(f"{name} {mean:.3g} s" for name, mean in means.items())
    return f" Before its clock started, a run took on average: {times}." if times else ""


def _shown(data: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    texts = {
        name: [cell_text(value, _FORMATS.get(name, "")) for value in data[name].tolist()]
        for name in columns
    }
    texts["hits"] = [
        f"{hits}/{runs}" for hits, runs in zip(data["hits"], data["runs"], strict=True)
    ]
    for name in {"mean", "deviation"}.intersection(columns):
        pairs = zip(data[name].tolist(), data["best"].tolist(), strict=True)
        texts[name] = [
            cell_text(value, ".1f" if isinstance(best, int) and abs(best) < 1e14 else ".8g")
            for value, best in pairs
        ]
    for name in {"best", "best_known"}.intersection(columns):
        texts[name] = list(map(cost_text, data[name].tolist()))
    return pd.DataFrame({_HEADINGS.get(name, ("", name)): texts[name] for name in columns})


def _common_rule(runs: pd.DataFrame) -> str:
    """The limits that all runs share. Those that differ are in the variants' names."""
    limits = {name: set(values) for name, values in stated_limits(runs).items()}
    shared = [
        f"{name.replace('_', '.')}={setting_text(values.pop())}"
        for name, values in limits.items()
        if len(values) == 1 and None not in values
    ]
    return f" ({', '.join(shared)})" if shared else ""


def new_best_blocks(runs: pd.DataFrame, checked: Collection[str]) -> Iterator[Block]:
    known = runs[runs["best_known"].notna() & runs["solution"].notna()]
    for case, run in least_cost_runs(known).items():
        if not reaches(run["reference"], run["cost"]):
            cost, best = (cost_text(whole_cost(run[name])) for name in ("cost", "best_known"))
            finding = f"found a verified cost of {cost}, below the best known, {best}."
            if run["digest"] not in checked:
                finding = f"has a stored cost of {cost}, below the best known, {best}. {UNCHECKED}"
            yield Text(f"On {case}, {run['variant']} {finding} Its solution is in runs.csv.", True)
