"""Table 6: the time against the number of workers."""

import heapq
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
from joblib import cpu_count
from matplotlib.figure import Figure as Canvas

from qapbench._kernels.common.stop_monitor import StopMonitor
from qapbench.core.stop import Stop
from qapbench.papers import read_published
from qapbench.papers.resendo.costs import cost_blocks
from qapbench.papers.resendo.protocol import catalogued, head_runs
from qapbench.qap.data.instance import Instance
from qapbench.qap.search.run import new_search
from qapbench.qap.solve import solve
from qapbench.qap.solvers.head import scan_row
from qapbench.report.document import Block, Figure, Study, Table, Text
from qapbench.report.style import COLOURS, GREY

_PAPERS_INSTANCE = "tai40a"
_SECONDS_A_TIMING = 0.4


def table6(study: Study) -> Iterator[Block]:
    runs = head_runs(study)
    yield from cost_blocks("cost", runs)
    for instance in catalogued(runs):
        rows = row_seconds(instance)
        table = _timings(instance, rows)
        yield _table(instance.name, table)
        caption = f"The speed-up on {instance.name}. Only the filled points are measured here."
        yield Figure(f"speedup_{instance.name}", caption, partial(_draw, table, rows))
    if len(runs):
        yield Text(
            "The report takes these timings itself, each time it is made, and only for QAPLIB's "
            f"instances. Cores on this machine: {cpu_count()}."
        )


def scheduled(rows: Sequence[float], workers: int) -> float:
    """When the last row would end, if each went in turn to the first worker that is free."""
    free = [0.0] * workers
    for seconds in rows:
        heapq.heapreplace(free, free[0] + seconds)
    return max(free)


def row_seconds(instance: Instance) -> list[float]:
    search, sequence = new_search(instance, Stop(), 0, StopMonitor()), np.arange(instance.n)
    return [
        _least_seconds(partial(scan_row, search, sequence, row), _SECONDS_A_TIMING / instance.n)
        for row in range(instance.n)
    ]


def _least_seconds(work: Callable[[], object], budget: float) -> float:
    times: list[float] = []
    while sum(times) < budget:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def _timings(instance: Instance, rows: list[float]) -> pd.DataFrame:
    paper = read_published("resendo_table_6").set_index("processors")["seconds"]
    cores = min(cpu_count(), instance.n)
    counts = sorted({*paper.index, 4, 8, cores})
    measured = {
        count: _least_seconds(partial(solve, instance, "head", workers=count), _SECONDS_A_TIMING)
        for count in counts
        if count <= cores
    }
    table = pd.DataFrame({"workers": counts})
    for source, seconds in (
        ("measured", measured),
        ("scheduled", {count: scheduled(rows, count) for count in counts}),
        ("paper", paper.to_dict() if instance.name == _PAPERS_INSTANCE else {}),
    ):
        times = table[f"{source}_seconds"] = table["workers"].map(seconds).astype(float)
        table[f"{source}_speedup"] = times[0] / times
    return table


def _table(name: str, table: pd.DataFrame) -> Table:
    shown = {("", "workers"): table["workers"]}
    for source in ("measured", "scheduled", "paper"):
        unit, scale = ("s", 1) if source == "paper" else ("ms", 1e3)
        shown[source, unit] = scale * table[f"{source}_seconds"]
        shown[source, "speed-up"] = table[f"{source}_speedup"]
    return Table(
        f"table6_{name}",
        f"Time against workers on {name}",
        table,
        pd.DataFrame(shown),
        formats=dict.fromkeys(["ms", "s", "speed-up"], ".2f"),
        note="measured: the fastest of repeated runs, for the counts that this machine has cores "
        "for. scheduled: not a measurement, but when the last row would end if each measured row "
        "went to the first free worker, with no overhead.",
    )


def _draw(table: pd.DataFrame, rows: list[float], canvas: Canvas) -> None:
    ax, counts = canvas.add_subplot(), range(1, table["workers"].max() + 1)
    ax.plot(counts, counts, color=GREY, lw=0.6, label="ideal")
    speedups = [sum(rows) / scheduled(rows, count) for count in counts]
    ax.plot(counts, speedups, "--", color=COLOURS[0], label="schedule computed from row times")
    if table["paper_speedup"].notna().any():
        style = {"color": COLOURS[1], "mfc": "none", "ms": 6, "label": "paper"}
        ax.plot(table["workers"], table["paper_speedup"], "s", **style)  # type: ignore[arg-type]
    ax.plot(table["workers"], table["measured_speedup"], "o", color=COLOURS[0], label="measured")
    ax.set(xlabel="workers", ylabel="speed-up", xlim=(0, None), ylim=(0, None))
    ax.legend()
