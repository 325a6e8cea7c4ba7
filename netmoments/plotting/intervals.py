"""Estimates with their intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

_REGIME_COLOURS = {"edgeworth": "#0072B2", "intermediate": "#009E73", "sparse": "#D55E00", "degenerate": "#CC79A7"}


def plot_intervals(
    rows: Sequence[Mapping[str, Any]], title: str, label: str, reference: float | None, ax: Axes | None
) -> Axes:
    """Draw a point and a bar for each row. Without a `reference` line, the scale is logarithmic if it can be."""
    ax = ax or plt.subplots(figsize=(7.2, 1.5 + 0.4 * len(rows)), layout="constrained")[1]
    positive = [row[key] for row in rows for key in ("low", "estimate", "high") if row[key] > 0]
    left = 0.0
    if reference is not None:
        ax.axvline(reference, color="0.5", linewidth=1)
    elif positive and max(positive) > 20 * min(positive):
        smallest = min(row["estimate"] or row["high"] for row in rows)
        left = max(min(positive) / 2, smallest / 100)
        ax.set_xscale("log")
        ax.set_xlim(left, 2 * max(positive))
    floor = left or float("-inf")
    seen = set()
    for place, row in enumerate(rows):
        colour = _REGIME_COLOURS[row["regime"]]
        ax.plot([max(row["low"], floor), row["high"]], [place, place], color=colour, linewidth=2)
        if row["low"] < floor:  # zero, or near it, lies off a logarithmic axis
            ax.plot(left, place, "<", color=colour, clip_on=False)
        if row["estimate"] >= floor:
            ax.plot(row["estimate"], place, "o", color=colour, markersize=5)
        if row["regime"] not in seen:
            seen.add(row["regime"])
            ax.plot([], [], "o-", color=colour, markersize=5, label=row["regime"])
    ax.set_yticks(range(len(rows)), [row["motif"] + " *" * bool(row["warnings"]) for row in rows])
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.set_xlabel(label + "   (* has a warning)" * any(row["warnings"] for row in rows))
    ax.set_title(title, loc="left", fontsize="medium", parse_math=False)
    ax.grid(axis="x", color="0.92")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(title="regime", frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return ax
