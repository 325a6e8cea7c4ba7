"""Estimates with their intervals, of one network or of several on the same axes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from netmoments.plotting import page, style
from netmoments.plotting.layers import add_layer

_RANGE_FOR_LOGARITHMS = 20
_SHARED_HEIGHT = 0.7  # of a row, over which several networks are spread


class _Intervals(NamedTuple):
    rows: Sequence[Mapping[str, Any]]
    pictures: Sequence[style.Picture]
    title: str
    label: str


def plot_intervals(
    rows: Sequence[Mapping[str, Any]], pictures: Sequence[style.Picture], title: str, label: str, ax: Axes | None
) -> Axes:
    """Draw a point and a bar for each row."""
    ax = ax or plt.subplots(figsize=(7.2, 1.55 + 0.42 * min(len(rows), page.MOST_ROWS)), layout="constrained")[1]
    quantity = label.partition(" with ")[0]
    return add_layer(ax, _Intervals(rows, pictures, title, label), pictures, quantity, _draw)


def _draw(ax: Axes, layers: Sequence[_Intervals]) -> None:
    by_motif = zip(*(own.rows for own in layers), strict=True)
    ranks = [-max(abs(row["estimated_count"]) for row in rows) for rows in by_motif]
    shown = page.most_telling(ranks, page.MOST_ROWS, "with the most copies")
    every_row = [row for own in layers for row in shown.of(own.rows)]
    left, labels = _set_scale(ax, every_row), {own.label for own in layers}
    names = [own.title + f": {own.label.partition(' with ')[2]}" * (len(labels) > 1) for own in layers]
    for number, (layer, name) in enumerate(zip(layers, names, strict=True)):
        offset = _SHARED_HEIGHT * ((number + 0.5) / len(layers) - 0.5)
        for place, row in enumerate(shown.of(layer.rows)):
            _draw_row(ax, row, place + offset, left, style.points(number))
        ax.plot([], [], **style.points(number), label=style.short(name, 80))
    style.label_rows(ax, shown.of(layers[0].pictures))
    style.tidy(ax, "x")
    ax.set_ylim(len(shown.places) - 0.5, -0.5)
    label = labels.pop() if len(labels) == 1 else layers[0].label.partition(" with ")[0]
    ax.set_xlabel(label + "\n(open points have a warning)" * any(row["warnings"] for row in every_row), wrap=True)
    if len(layers) == 1:
        style.set_title(ax, layers[0].title + shown.remark)
    else:
        style.set_title(ax, shown.remark.strip(), pad=6 + style.legend_above(ax, names))


def _set_scale(ax: Axes, rows: Sequence[Mapping[str, Any]]) -> float:
    """It is logarithmic if the values lie far apart. Returns its left end."""
    positive = [row[key] for row in rows for key in ("low", "estimate", "high") if row[key] > 0]
    if positive and min(row["low"] for row in rows) >= 0 and max(positive) > _RANGE_FOR_LOGARITHMS * min(positive):
        left = max(min(positive) / 2, min(row["estimate"] or row["high"] for row in rows) / 100)
        ax.set(xscale="log", xlim=(left, 2 * max(positive)))
        return left
    ax.set_xscale("linear")
    ax.autoscale(axis="x")
    ax.locator_params("x", nbins=5)
    ax.xaxis.set_major_formatter("{x:.4g}")
    return float("-inf")


def _draw_row(ax: Axes, row: Mapping[str, Any], height: float, left: float, look: dict[str, Any]) -> None:
    look = look | {"markerfacecolor": "white" if row["warnings"] else None}
    ax.plot([max(row["low"], left), row["high"]], [height, height], color=look["color"], linewidth=2)
    if row["low"] < left:  # zero, or near it, lies off a logarithmic axis
        arrow: dict[str, Any] = look | {"marker": "<", "clip_on": False}
        ax.plot(left, height, **arrow)
    if row["estimate"] >= left:
        ax.plot(row["estimate"], height, **look)
