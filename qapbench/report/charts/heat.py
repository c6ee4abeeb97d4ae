"""Heat maps of a result against parameters."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from qapbench.core.errors import InputError, unknown
from qapbench.report.style import COST_COLOURS, SUCCESS_COLOURS, plain
from qapbench.report.variants import natural_order, setting_text, variant_labels

_MOST_TICKS = 24
_MOST_OUTLINED = 500
_MOST_ANNOTATED = (24, 12)


def varied_parameters(runs: pd.DataFrame) -> list[str]:
    """The parameters that take several values on one instance, the one with most values first."""
    keys = zip(runs["solver"], runs["case"], map(repr, runs["parameters"]), strict=True)
    values: dict[tuple[str, str, str], set[str]] = {}
    for (solver, case, _), parameters in dict(zip(keys, runs["parameters"], strict=True)).items():
        for name, value in parameters.items():
            values.setdefault((name, solver, case), set()).add(setting_text(value))
    widest = sorted(values, key=lambda key: (-len(values[key]), key))
    return list(dict.fromkeys(key[0] for key in widest if len(values[key]) > 1))


def heat_table(
    runs: pd.DataFrame, parameter: str | None = None, value: str = "gap"
) -> pd.DataFrame:
    """The mean of a column, with one column for each value of the parameter.

    The rows are the other settings that vary or, if none does, the instances. A row of settings
    averages its instances' means, and a cell that lacks one of them is left empty. A lost run
    makes a mean gap or cost infinite.
    """
    if parameter is None:
        parameter = next(iter(varied_parameters(runs)), None)
        if parameter is None:
            raise InputError("a heat map needs a parameter that takes several values")
    known = {name for given in runs["parameters"] for name in given}
    if parameter not in known:
        raise unknown("parameter", parameter, known)
    if value not in runs:
        raise unknown("column", value, runs.columns)
    runs = runs[[parameter in given for given in runs["parameters"]]]
    try:
        values = runs[value].to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"a heat map needs numbers, which the column {value} lacks") from None
    if value in ("gap", "cost"):
        values = np.where(runs["lost"], np.inf, values)
    cells = pd.DataFrame(
        {
            "variant": variant_labels(runs, ignore=[parameter]),
            "instance": runs["case"].tolist(),
            "column": [setting_text(given[parameter]) for given in runs["parameters"]],
            "value": values,
        }
    )
    means = cells.groupby(["variant", "instance", "column"])["value"].mean().unstack("column")
    if cells["variant"].nunique() == 1:
        table = means.droplevel("variant")
    else:
        table = means.groupby("variant").mean().mask(means.isna().groupby("variant").any())
    table = table.loc[natural_order(table.index), natural_order(table.columns)]
    return table.rename_axis(columns=parameter)


def draw_success_map(ax: Axes, table: pd.DataFrame, label: str, most: float = 100) -> Axes:
    """A heat map of successes. It has its own colours, which always span 0 to `most`."""
    return draw_heat_map(ax, table, label, ".0f", (0, most), SUCCESS_COLOURS)


def draw_heat_map(
    ax: Axes,
    table: pd.DataFrame,
    label: str,
    spec: str = ".2f",
    span: tuple[float, float] | None = None,
    colours: str = COST_COLOURS,
) -> Axes:
    """Draws any table of numbers. The name of its columns labels the horizontal axis."""
    values = table.to_numpy(float, na_value=np.nan)
    mesh = ax.pcolormesh(np.ma.masked_invalid(values), cmap=colours, edgecolors="white", lw=0.3)
    if span is not None and span[0] < span[1]:
        mesh.set_clim(*span)
    if values.size > _MOST_OUTLINED:
        mesh.set(edgecolor="none", rasterized=True)
    for axis, labels in ((ax.xaxis, table.columns), (ax.yaxis, table.index)):
        ticks = np.arange(0, len(labels), len(labels) // _MOST_TICKS + 1)
        axis.set_ticks(ticks + 0.5, [plain(labels[tick]) for tick in ticks.tolist()])
        if labels.name not in (None, "variant", "instance"):
            axis.set_label_text(plain(labels.name))
    if sum(len(str(name)) for name in table.columns) > 40:
        ax.set_xticks(ax.get_xticks(), ax.get_xticklabels(), rotation=35, ha="right")  # type: ignore[arg-type]
    if np.less_equal(values.shape, _MOST_ANNOTATED).all():
        for row, column in np.argwhere(np.isfinite(values)):
            value = values[row, column]
            ink = "white" if np.asarray(mesh.norm(value)) > 0.6 else "black"
            x, y, text = column + 0.5, row + 0.5, format(value, spec)
            ax.text(x, y, text, ha="center", va="center", color=ink, size=6, in_layout=False)
    ax.set_ylim(len(table), 0)
    ax.grid(visible=False)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.figure.colorbar(mesh, ax=ax, label=plain(label), aspect=30).outline.set_visible(False)
    return ax
