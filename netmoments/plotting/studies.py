"""The plots of a study: a panel for each combination of whatever is not on an axis or a line."""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri

from netmoments._text import spelled
from netmoments._types import Array

Run = Any  # the replications of one motif and method in one cell
KEYS = ("graphon", "motif", "n", "rho", "alpha", "design", "method")
_COLOURS = {
    "auto": "#0072B2",
    "edgeworth": "#D55E00",
    "sparse": "#CC79A7",
    "normal": "#777777",
    "complete": "#009E73",
    "resample": "#E69F00",
    "subsample": "#56B4E9",
}
_MOST_PANELS = 48


def _groups(
    items: Sequence[Any], keys_of: Callable[[Any], dict[str, Any]], keys: Sequence[str]
) -> dict[str, list[Any]]:
    """Group by `keys`, under titles that name the keys which vary, if any do."""
    varying = [key for key in keys if len({keys_of(item)[key] for item in items}) > 1]
    varying = varying or [key for key in ("graphon", "motif", "n") if key in keys]
    groups: dict[str, list[Any]] = {}
    for item in items:
        values = keys_of(item)
        words = [f"{key} = " * (key in ("n", "rho", "alpha")) + spelled(values[key]) for key in varying]
        groups.setdefault(", ".join(words), []).append(item)
    return groups


def _panels(
    groups: dict[str, list[Any]], x: str, y: str, share: bool = True
) -> tuple[Figure, Iterator[tuple[Axes, list[Any]]]]:
    if len(groups) > _MOST_PANELS:
        raise ValueError(f"the plot would have {len(groups)} panels; plot from to_frame(), or study fewer cells")
    rows = math.ceil(len(groups) / (5 if len(groups) % 5 == 0 else 4))
    columns = math.ceil(len(groups) / rows)
    size = max(2.7 * columns, 4.0) + 1.4, 2.6 * rows + 0.7
    figure, axes = plt.subplots(rows, columns, figsize=size, sharey=share, squeeze=False, layout="constrained")
    for ax, title in zip(axes.flat, groups, strict=False):
        ax.set_title(textwrap.fill(title, 34), fontsize="small", parse_math=False)
        ax.spines[["top", "right"]].set_visible(False)
    for ax in axes.flat[len(groups) :]:
        ax.remove()
    figure.supxlabel(x, fontsize="medium")
    figure.supylabel(y, fontsize="medium")
    return figure, zip(axes.flat, groups.values(), strict=False)


def _finish(figure: Figure) -> Figure:
    entries = {
        label: handle for ax in figure.axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside right center", frameon=False, fontsize="small")
    return figure


def _against(rows: Sequence[dict[str, Any]], y: str, label: str) -> Figure:
    """Plot column `y` against the first of n, alpha and rho that varies, or else against the motif."""
    x = next((key for key in ("n", "alpha", "rho") if len({row[key] for row in rows}) > 1), "motif")
    # A rho that is a function of n belongs to the line, not to a panel.
    follows = x == "n" and len({(row["n"], row["rho"]) for row in rows}) == len({row["n"] for row in rows})
    apart = [key for key in KEYS if key not in (x, "method") and not (key == "rho" and follows)]
    if x == "alpha" and len({row["design"] for row in rows} - {"complete"}) == 1:
        apart.remove("design")
    groups = _groups(rows, lambda row: row, apart)
    figure, panels = _panels(groups, x, label)
    ticks = list(dict.fromkeys(row[x] for row in rows))
    ticks = ticks if x == "motif" else sorted(ticks, key=lambda value: math.inf if value is None else value)
    logarithmic = x in ("n", "rho") and ticks[0] > 0
    place = {tick: math.log(tick) if logarithmic else i for i, tick in enumerate(ticks)}
    gap = 0.02 * max(place[ticks[-1]] - place[ticks[0]], 1)
    for ax, members in panels:
        methods = list(dict.fromkeys(row["method"] for row in members))
        for k, method in enumerate(methods):
            line = sorted((row for row in members if row["method"] == method), key=lambda row: place[row[x]])
            ax.errorbar(
                [place[row[x]] + gap * (k - (len(methods) - 1) / 2) * (y == "coverage") for row in line],
                [row[y] for row in line],
                [2 * row["coverage_se"] for row in line] if y == "coverage" else None,
                fmt="o" if x == "motif" else "o-",
                markersize=4,
                linewidth=1.2,
                color=_COLOURS[method],
                label=method,
            )
        ax.set_xlim(place[ticks[0]] - 5 * gap, place[ticks[-1]] + 5 * gap)
        ax.set_xticks(list(place.values()), list(map(spelled, place)), rotation=20 * (x == "motif"))
        if y == "coverage":
            ax.axhline(rows[0]["confidence_level"], color="black", linestyle=":", linewidth=1, label="nominal")
        else:
            ax.set_yscale("log")
    return _finish(figure)


def coverage(rows: Sequence[dict[str, Any]]) -> Figure:
    return _against(rows, "coverage", "coverage")


def cdf_error(rows: Sequence[dict[str, Any]]) -> Figure:
    return _against(rows, "cdf_error", "CDF error")


def _by_cell(runs: Sequence[Run]) -> dict[str, list[Run]]:
    return _groups(runs, lambda run: run.keys, [key for key in KEYS if key != "method"])


def cdf(runs: Sequence[Run], points: Array) -> Figure:
    figure, panels = _panels(_by_cell(runs), "studentised statistic", "CDF")
    for ax, members in panels:
        for run in members:
            colour = _COLOURS[run.keys["method"]]
            ax.plot(points, run.curves.mean(axis=0), color=colour, linewidth=1.2, label=run.keys["method"])
            ax.plot(points[::2], run.true_cdf[::2], ".", color=colour, markersize=4)
        ax.plot([], [], ".", color="black", markersize=4, label="simulated truth")
    return _finish(figure)


def qq(runs: Sequence[Run]) -> Figure:
    figure, panels = _panels(_by_cell(runs), "normal quantile", "quantile of the studentised statistic", share=False)
    for ax, members in panels:
        ax.axline((0, 0), slope=1, color="black", linestyle=":", linewidth=1)
        for run in members:
            size = min(len(run.limits), 200)
            shares, method = (np.arange(size) + 0.5) / size, run.keys["method"]
            quantiles = np.quantile(run.studentised, shares, method="inverted_cdf")
            ax.plot(ndtri(shares), quantiles, ".", markersize=3, color=_COLOURS[method], label=method)
    return _finish(figure)
