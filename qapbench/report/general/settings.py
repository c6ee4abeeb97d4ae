"""What was run: each solver with all its parameters, its stop rule and its revision."""

import textwrap

import pandas as pd

from qapbench.core.strategy import is_plugin
from qapbench.report.document import Study, Table
from qapbench.report.variants import natural_key, setting_text, stated_limits, variant_labels

_WIDTH = 44  # characters of settings on one line


def settings_table(study: Study) -> Table:
    runs = study.every_run
    runs = runs.assign(variant=variant_labels(runs), **stated_limits(runs))
    rows = []
    for variant, own in sorted(runs.groupby("variant"), key=lambda pair: natural_key(str(pair[0]))):
        run = own.iloc[0]
        words = [f"{name}={setting_text(value)}" for name, value in run["parameters"].items()]
        words += [f"{name}={value}" for name, value in _rule(own).items()]
        current = study.revisions.get(run["solver"])
        state = "" if current is None else "current" if run["revision"] in current else "superseded"
        if state == "current" and not is_plugin(run["revision"]):
            state = ""
        revision = f"{run['revision'][:8]} {state}".strip()
        rows.append((variant, run["solver"], revision, " ".join(words)))
    data = pd.DataFrame(rows, columns=["variant", "strategy", "revision", "settings"])
    lines = []
    for *names, settings in rows:
        first, *rest = textwrap.wrap(settings, _WIDTH, break_on_hyphens=False) or [""]
        lines += [(*names, first), *(("", "", "", line) for line in rest)]
    shown = pd.DataFrame(lines, columns=["solver", *data.columns[1:]])
    if (data["variant"].str.partition(" ")[0] == data["strategy"]).all():
        shown = shown.drop(columns="strategy")
    return Table("solvers", "The solvers and their settings", data, shown)


def _rule(runs: pd.DataFrame) -> dict[str, str]:
    """The stop rule of one variant's runs, whose targets may differ by instance."""
    run, rule = runs.iloc[0], {}
    for name in ("seconds", "iterations"):
        if pd.notna(limit := run[f"stop_{name}"]):
            rule[f"stop.{name}"] = limit if isinstance(limit, str) else setting_text(float(limit))
    if (targets := runs["stop_target"]).notna().any():
        shared = setting_text(float(targets.max())) if targets.nunique() == 1 else "by_instance"
        rule["stop.target"] = "best_known" if (targets == runs["best_known"]).all() else shared
    return rule | ({"relabel": "true"} if run["relabel"] else {})
