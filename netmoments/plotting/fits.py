"""A network's motifs against a fitted model."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from netmoments.plotting import page, style

_RANGE_FOR_LOGARITHMS, _MOST_ROWS = 4, 19
_OUTSIDE = style.series(1)["color"]


def plot_fit(rows: Sequence[Mapping[str, Any]], pictures: Sequence[style.Picture], title: str, ax: Axes | None) -> Axes:
    """Draw each motif's range under the model, and the network's value, both over the model's median."""
    shown, remark = page.most_telling([-abs(row["z_score"]) for row in rows], _MOST_ROWS, "that lie furthest out")
    ax = ax or plt.subplots(figsize=(7.2, 1.7 + 0.42 * len(shown)), layout="constrained")[1]
    ratios = [_over_the_median(rows[k]) for k in shown]
    positive = [value for own in ratios for value in own if value > 0] or [1.0]
    left = 0.0
    if max(positive) > _RANGE_FOR_LOGARITHMS * min(positive):
        left = min(positive) / 1.5
        ax.set(xscale="log", xlim=(left, 1.5 * max(positive)))
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if max(positive) < 300 * left else (1,)))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())
    ax.axvline(1, color=style.REFERENCE, linewidth=1)
    marks: dict[str, Any] = {}
    for place, (low, high, observed) in enumerate(ratios):
        ends, is_inside = [max(low, left), max(high, left)], low <= observed <= high
        (marks["95% of the model's networks"],) = ax.plot(
            ends, [place] * 2, color="0.75", linewidth=9, solid_capstyle="butt"
        )
        look: dict[str, Any] = {
            "color": style.INK if is_inside else _OUTSIDE,
            "marker": "<" if observed < left else "o" if is_inside else "D",
        }
        (point,) = ax.plot(max(observed, left), place, linestyle="", clip_on=False, zorder=3, **look)
        marks.setdefault("this network" if is_inside else "this network, outside them", point)
    style.label_rows(ax, [pictures[k] for k in shown])
    style.tidy(ax, "x")
    stand_in = ", or over one copy if that is 0" * any(not rows[k]["fitted"] for k in shown)
    ax.set(ylim=(len(shown) - 0.5, -0.5), xlabel=f"normalised density, over the model's median{stand_in}")
    style.set_title(ax, title + remark)
    ax.legend(
        marks.values(),
        marks,
        frameon=False,
        ncols=3,
        fontsize="small",
        loc="upper center",
        borderaxespad=4.2,
        bbox_to_anchor=(0.45, 0),
    )
    return ax


def _over_the_median(row: Mapping[str, Any]) -> tuple[float, float, float]:
    """Where most of the model's networks have no copy, the unit is one copy."""
    unit = row["fitted"] or row["observed"] / max(row["count"], 1) or row["high"] or 1.0
    return row["low"] / unit, row["high"] / unit, row["observed"] / unit
