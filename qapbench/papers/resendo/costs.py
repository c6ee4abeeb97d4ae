"""Tables 5 and 7: the cost that HeuristicHead reaches on each instance."""

from collections.abc import Iterator

import pandas as pd

from qapbench.papers import read_published
from qapbench.papers.resendo.protocol import head_runs
from qapbench.report.document import Block, Study, Table, Text
from qapbench.report.variants import variant_labels
from qapbench.report.writers.grid import MARK, cost_text


def table5(study: Study) -> Iterator[Block]:
    return cost_blocks("table5", head_runs(study))


def table7(study: Study) -> Iterator[Block]:
    return cost_blocks("table7", head_runs(study))


def cost_blocks(name: str, runs: pd.DataFrame) -> Iterator[Block]:
    """Compares the costs of `head_runs` with the paper's."""
    if runs.empty:
        yield Text("No verdict: there are no runs of head.", headline=True)
        return
    rows = _rows(runs)
    yield _table(name, rows)
    compared = rows.dropna(subset="match").drop_duplicates(["instance", "cost"])
    if compared.empty:
        reason = "none of these is a whole run, in the paper's order, on one of its instances"
        yield Text(f"No verdict: {reason}.", headline=True)
        return
    ours, theirs = compared["cpu_seconds"].sum(), compared["paper_seconds"] @ compared["processors"]
    yield Text(
        f"These runs took {ours:.3g} seconds of processor time here. The paper's times, multiplied "
        f"by its numbers of processors, come to {theirs:,.{int(theirs < 100)}f} seconds."
    )
    yield Text(_verdict(compared), headline=True)


def _rows(runs: pd.DataFrame) -> pd.DataFrame:
    """Runs that differ only in their workers share a row, unless their costs differ."""
    runs = runs.assign(variant=variant_labels(runs, ignore=["workers"]))
    rows = runs.groupby(["case", "variant", "cost", "protocol"], as_index=False).agg(
        n=("n", "first"),
        best_known=("best_known", "first"),
        gap_percent=("gap_percent", "first"),
        seconds=("seconds", "median"),
        cpu_seconds=("cpu_seconds", "median"),
    )
    paper = read_published("resendo_tables_5_6_7").reset_index(names="place")
    paper = paper.rename(columns={"cost": "paper_cost", "seconds": "paper_seconds"})
    rows = rows.rename(columns={"case": "instance"}).merge(paper, on="instance", how="left")
    comparable = rows["protocol"] & rows["paper_cost"].notna()
    rows["match"] = (rows["cost"] == rows["paper_cost"]).astype("boolean").where(comparable)
    rows = rows.sort_values("place", kind="stable", ignore_index=True)
    rows = rows.astype({"paper_cost": "Int64", "processors": "Int64"})
    return rows.drop(columns=["place", "table", "best_known_then", "protocol"])


def _table(name: str, rows: pd.DataFrame) -> Table:
    marks = {True: "yes", False: "no"}
    keys = ["instance", "variant"] if rows["variant"].nunique() > 1 else ["instance"]
    shown = {("", key): rows[key] for key in keys} | {
        ("", "best known"): rows["best_known"].map(cost_text),
        ("ours", "cost"): [
            cost_text(cost) + MARK * (match is False)
            for cost, match in zip(rows["cost"], rows["match"].tolist(), strict=True)
        ],
        ("ours", "gap %"): rows["gap_percent"],
        ("ours", "time"): rows["seconds"].map("{:.3f}".format),
        ("paper", "cost"): rows["paper_cost"],
        ("paper", "CPUs"): rows["processors"],
        ("paper", "time"): rows["paper_seconds"],
        ("cost", "match"): rows["match"].map(marks),
    }
    return Table(
        name,
        "HeuristicHead here and in the paper",
        rows,
        pd.DataFrame(shown),
        formats={"gap %": ".2f", "time": ".2f"},
        note="Times are in seconds. Gaps are to today's best-known costs, of which some are lower "
        f"than the paper's. {MARK} Differs from the paper.",
        keys=len(keys),
    )


def _verdict(rows: pd.DataFrame) -> str:
    misses = rows[~rows["match"].astype(bool)]
    count = rows["instance"].nunique()
    text = f"Verdict: {count - misses['instance'].nunique()} of {count} costs match the paper's"
    differences = ", ".join(
        f"{row.instance!s} gives {cost_text(row.cost)} where it prints {cost_text(row.paper_cost)}"
        for row in misses.itertuples()
    )
    return f"{text} exactly; {differences}." if differences else f"{text} exactly."
