"""Figures of several networks. Each motif has a strip with a scale of its own."""

import datetime
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from netmoments._text import pvalue_text
from netmoments._types import Array
from netmoments.plotting import page, style

Records = Sequence[Sequence[Mapping[str, Any]]]  # by motif, then by network
PValues = Sequence[tuple[float, float]]  # by motif: adjusted, and raw
_LEVEL = 0.05
_MOST_SLANTED, _MOST_NAMED, _MOST_DOTTED = 30, 40, 80
_SMALLEST_P = "with the smallest p-values"
GAP_OF_CURVES = 0.18
_GOLDEN = 0.618034  # its multiples spread points evenly


def strips_for(
    pictures: Sequence[style.Picture], caption: str, ax: Axes | None, inches: float, gap: float
) -> tuple[Axes, list[Axes]]:
    """The axes that name the motifs, and inside them a strip for each, with a `gap` below for its ticks."""
    height = min(1.7 + inches * len(pictures), page.LONG_INCHES)
    ax = ax or plt.subplots(figsize=(7.6, height), layout="constrained")[1]
    ax.set(xlim=(0, 1), ylim=(len(pictures), 0), xticks=[])
    ax.spines[:].set_visible(False)
    style.set_title(ax, caption[0].upper() + caption[1:] + style.about_warnings(pictures))
    style.label_rows(ax, pictures, [place + (1 - gap) / 2 for place in range(len(pictures))])
    height = 1 / len(pictures)
    return ax, [
        ax.inset_axes((0, 1 - (place + 1 - gap) * height, 1, (1 - gap) * height)) for place in range(len(pictures))
    ]


def scale_on_the_right(strip: Axes) -> None:
    style.tidy(strip, "y")
    strip.yaxis.tick_right()
    strip.yaxis.set_major_locator(MaxNLocator(3))
    strip.yaxis.set_major_formatter("{x:.4g}")
    strip.spines["left"].set_visible(False)


def most_varied(records: Records) -> page.Selection:
    """The motifs whose estimates vary most, beside their standard errors."""
    columns = ([[row[key] for row in rows] for key in ("estimate", "standard_error")] for rows in records)
    ranks = [-np.std(estimates) / (np.mean(errors) or 1) for estimates, errors in columns]
    return page.most_telling(ranks, page.MOST_STRIPS, "that vary most")


def _two_rows(ax: Axes, strips: Sequence[Axes], pvalues: PValues, names: Sequence[str]) -> None:
    """Finish strips that have the first network or group at height 0, and the second at 1."""
    for strip, (pvalue, _) in zip(strips, pvalues, strict=True):
        strip.set(ylim=(1.7, -0.7), yticks=[])
        strip.tick_params(labelsize="small")
        strip.xaxis.set_major_locator(MaxNLocator(5))
        strip.xaxis.set_major_formatter("{x:.4g}")
        strip.spines["left"].set_visible(False)
        style.tidy(strip, "x")
        weight = "bold" if pvalue <= _LEVEL else "normal"
        strip.text(
            1.02,
            0.5,
            f"adjusted p\n{pvalue_text(pvalue)}",
            transform=strip.transAxes,
            va="center",
            size="small",
            weight=weight,
        )
    keys = [Line2D([], [], **style.points(k), label=style.short(name)) for k, name in enumerate(names)]
    ax.legend(handles=keys, frameon=False, ncols=2, loc="upper center", bbox_to_anchor=(0.5, 0))


def plot_two_networks(
    records: Records,
    pvalues: PValues,
    pictures: Sequence[style.Picture],
    names: Sequence[str],
    caption: str,
    ax: Axes | None,
) -> Axes:
    shown = page.most_telling(pvalues, page.MOST_PAIRS, _SMALLEST_P)
    records, pvalues = shown.of(records), shown.of(pvalues)
    ax, strips = strips_for(shown.of(pictures), caption + shown.remark, ax, 0.8, 0.38)
    for strip, both in zip(strips, records, strict=True):
        for k, row in enumerate(both):
            strip.plot([row["low"], row["high"]], [k, k], color=style.series(k)["color"], linewidth=2)
            strip.plot(row["estimate"], k, **style.series(k))
    _two_rows(ax, strips, pvalues, names)
    return ax


def plot_groups(
    values: Sequence[tuple[Array, Array]],
    pvalues: PValues,
    pictures: Sequence[style.Picture],
    names: Sequence[str],
    paired: bool,
    caption: str,
    ax: Axes | None,
) -> Axes:
    shown = page.most_telling(pvalues, page.MOST_PAIRS, _SMALLEST_P)
    values, pvalues = shown.of(values), shown.of(pvalues)
    ax, strips = strips_for(shown.of(pictures), caption + shown.remark, ax, 1.0, 0.38)
    for strip, both in zip(strips, values, strict=True):
        heights = [k + (np.arange(own.size) * _GOLDEN % 1 - 0.5) * (0 if paired else 0.6) for k, own in enumerate(both)]
        if paired:
            strip.plot(np.array(both), np.array(heights), color="0.8", linewidth=0.8)
        for k, own in enumerate(both):
            strip.plot(own, heights[k], **style.points(k), markersize=4, alpha=0.75)
            strip.plot([own.mean()] * 2, [k - 0.45, k + 0.45], color="black", linewidth=2)
    _two_rows(ax, strips, pvalues, names)
    return ax


def plot_series(records: Records, pictures: Sequence[style.Picture], caption: str, ax: Axes | None) -> Axes:
    """Networks that are named by numbers or dates are joined in that order. Others stand apart."""
    names = [row["network"] for row in records[0]]
    is_series = any(
        all(isinstance(name, kind) for name in names) for kind in (numbers.Real, datetime.date, np.datetime64)
    )
    order = sorted(range(len(names)), key=names.__getitem__) if is_series else list(range(len(names)))
    places: Any = [names[k] for k in order] if is_series else order
    shown = most_varied(records)
    ax, strips = strips_for(shown.of(pictures), caption + shown.remark, ax, 1.1, GAP_OF_CURVES)
    for strip, rows in zip(strips, shown.of(records), strict=True):
        low, estimate, high = ([rows[k][key] for k in order] for key in ("low", "estimate", "high"))
        if is_series:
            strip.fill_between(places, low, high, color=style.INK, alpha=0.18, linewidth=0)
        else:
            strip.vlines(places, low, high, color=style.INK)
        strip.plot(
            places,
            estimate,
            "o-" if is_series else "o",
            color=style.INK,
            markersize=4 if len(names) <= _MOST_DOTTED else 1,
            linewidth=1,
        )
        strip.tick_params(labelsize="small", labelbottom=strip is strips[-1])
        if not is_series:
            strip.tick_params("x", labelsize=_size_of(names))
            strip.set_xticks(*_ticks(names), **(style.SLANT if len(names) <= _MOST_SLANTED else {"rotation": 90}))
        elif all(isinstance(place, numbers.Integral) for place in places):
            strip.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        scale_on_the_right(strip)
    if isinstance(names[0], datetime.date | np.datetime64):
        strips[-1].xaxis.set_major_formatter(ConciseDateFormatter(strips[-1].xaxis.get_major_locator()))
    return ax


def _ticks(names: Sequence[Any]) -> tuple[range, list[str]]:
    """The places and labels of all the networks; or of evenly spaced ones, if they are too many."""
    step = math.ceil(len(names) / _MOST_NAMED)
    return range(0, len(names), step), _short(names)[::step]


def _size_of(names: Sequence[Any]) -> str:
    return "small" if len(names) <= _MOST_SLANTED else "x-small"


def _short(names: Sequence[Any]) -> list[str]:
    """Files go by their own names, where those tell them apart."""
    bare = [os.path.basename(str(name)) for name in names]
    is_path = all(isinstance(name, str) and "." in own for name, own in zip(names, bare, strict=True))
    return [style.short(name, 24) for name in (bare if is_path and len(set(bare)) == len(bare) else names)]


def plot_distances(distances: Array, differs: Array, names: Sequence[Any], rate: float, ax: Axes | None) -> Axes:
    """Both arrays are condensed, as scipy has them."""
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    ax = ax or plt.subplots(figsize=(7.6, 6.8), layout="constrained")[1]
    order = leaves_list(linkage(distances, "average"))
    image = ax.imshow(squareform(distances)[np.ix_(order, order)], cmap="viridis_r", vmin=0, aspect="auto")
    ax.figure.colorbar(image, ax=ax, label="distance, in standard errors")
    title = "Networks, in order of likeness"
    if len(names) <= _MOST_DOTTED:
        rows, columns = np.nonzero(squareform(differs * 1.0)[np.ix_(order, order)])
        ax.scatter(columns, rows, min(450 / len(names), 15), facecolors="white", edgecolors="black", linewidths=0.4)
        title += f"\nDots: pairs that differ, at a false discovery rate of {rate:g}"
    ticks = _ticks([names[k] for k in order])
    ax.set_xticks(*ticks, rotation=90, size=_size_of(names))
    ax.set_yticks(*ticks, size=_size_of(names))
    style.set_title(ax, title)
    return ax
