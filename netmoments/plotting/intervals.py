"""One network's estimates with their intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from netmoments.plotting import page, style

_RANGE_FOR_LOGARITHMS = 20


def plot_intervals(
    rows: Sequence[Mapping[str, Any]], pictures: Sequence[style.Picture], title: str, label: str, ax: Axes | None
) -> Axes:
    """Draw a point and a bar for each row. The scale is logarithmic if the values lie far apart."""
    shown = page.most_telling([-abs(row["estimated_count"]) for row in rows], page.MOST_ROWS, "with the most copies")
    rows, pictures = shown.of(rows), shown.of(pictures)
    ax = ax or plt.subplots(figsize=(7.2, 1.55 + 0.42 * len(rows)), layout="constrained")[1]
    positive = [row[key] for row in rows for key in ("low", "estimate", "high") if row[key] > 0]
    left = float("-inf")
    if positive and min(row["low"] for row in rows) >= 0 and max(positive) > _RANGE_FOR_LOGARITHMS * min(positive):
        smallest = min(row["estimate"] or row["high"] for row in rows)
        left = max(min(positive) / 2, smallest / 100)
        ax.set_xscale("log")
        ax.set_xlim(left, 2 * max(positive))
    else:
        ax.locator_params("x", nbins=5)
        ax.xaxis.set_major_formatter("{x:.4g}")
    for place, row in enumerate(rows):
        ax.plot([max(row["low"], left), row["high"]], [place, place], color=style.INK, linewidth=2)
        if row["low"] < left:  # zero, or near it, lies off a logarithmic axis
            ax.plot(left, place, "<", color=style.INK, clip_on=False)
        if row["estimate"] >= left:
            ax.plot(row["estimate"], place, "o", color=style.INK, markerfacecolor="white" if row["warnings"] else None)
    style.label_rows(ax, pictures)
    style.tidy(ax, "x")
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.set_xlabel(label + "\n(open points have a warning)" * any(row["warnings"] for row in rows), wrap=True)
    style.set_title(ax, title + shown.remark)
    return ax
