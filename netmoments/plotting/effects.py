"""Effects on motifs: points with bars, or curves with bands over the thresholds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from netmoments._text import printable
from netmoments.plotting import page, style
from netmoments.plotting.comparisons import GAP_OF_CURVES, Records, most_varied, scale_on_the_right, strips_for

_LEVEL, _MOST_CONTRASTS = 0.05, 6


def plot_effects(
    records: Records, pictures: Sequence[style.Picture], caption: str, cut_by: str | None, ax: Axes | None
) -> Axes:
    """`records` are by motif, and then by cut and contrast. Markers are filled where the adjusted p is small."""
    kept, of_motifs = _strongest(records, page.MOST_STRIPS, "motifs")
    names = list(dict.fromkeys(row["contrast"] for row in records[0]))
    by_contrast = [[row for own in records for row in own if row["contrast"] == name] for name in names]
    strongest = _strongest(by_contrast, _MOST_CONTRASTS, "contrasts")
    contrasts = strongest.of(names)
    caption = f"{printable(caption)}\nFilled: adjusted p ≤ {_LEVEL}{of_motifs}{strongest.remark}"
    ax, strips = strips_for(
        [pictures[k] for k in kept],
        caption,
        ax,
        1.1 if cut_by else 0.55 + 0.12 * len(contrasts),
        GAP_OF_CURVES if cut_by else 0.3,
    )
    for strip, k in zip(strips, kept, strict=True):
        for number, name in enumerate(contrasts):
            (_curve if cut_by else _bar)(strip, [row for row in records[k] if row["contrast"] == name], number)
        strip.tick_params(labelsize="small", labelbottom=strip is strips[-1] or not cut_by)
        strip.spines["left"].set_visible(False)
        (_finish_curves if cut_by else _finish_bars)(strip, len(contrasts))
    ax.set_xlabel(cut_by or "", labelpad=10)
    labels = [style.short(name, 40) for name in contrasts]
    handles = [line for line in strips[0].lines if line.get_gid() == "contrast"]
    options: dict[str, Any] = {
        "frameon": False,
        "fontsize": "small",
        "ncols": 3 if max(map(len, labels)) <= 18 else 2 if max(map(len, labels)) <= 28 else 1,
        "borderaxespad": 3.2 if cut_by else 0.4,
    }
    ax.legend(handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0), **options)
    return ax


def _strongest(groups: Records, most: int, noun: str) -> page.Selection:
    least = [
        min((row["adjusted_pvalue"], -abs(row["estimate"]) / (row["standard_error"] or 1)) for row in own)
        for own in groups
    ]
    return page.most_telling(least, most, "with the strongest effects", noun)


def _curve(strip: Axes, rows: Sequence[Mapping[str, Any]], number: int) -> None:
    cuts, low, estimate, high = ([row[key] for row in rows] for key in ("cut", "low", "estimate", "high"))
    look: dict[str, Any] = style.series(number) | {"markersize": 4, "linewidth": 1}
    strip.fill_between(cuts, low, high, color=look["color"], alpha=0.15, linewidth=0)
    strip.plot(cuts, estimate, **look, markerfacecolor="white", gid="contrast")
    found = [row for row in rows if row["adjusted_pvalue"] <= _LEVEL]
    strip.plot([row["cut"] for row in found], [row["estimate"] for row in found], **style.points(number), markersize=4)


def _bar(strip: Axes, rows: Sequence[Mapping[str, Any]], number: int) -> None:
    (row,), look = rows, style.points(number)
    strip.plot([row["low"], row["high"]], [number] * 2, color=look["color"], linewidth=1.5)
    strip.plot(row["estimate"], number, **look, markersize=5, markerfacecolor="white", gid="contrast")
    if row["adjusted_pvalue"] <= _LEVEL:
        strip.plot(row["estimate"], number, **look, markersize=5)


def _finish_curves(strip: Axes, _n_contrasts: int) -> None:
    strip.axhline(0, color=style.REFERENCE, linewidth=1)
    scale_on_the_right(strip)


def _finish_bars(strip: Axes, n_contrasts: int) -> None:
    strip.axvline(0, color=style.REFERENCE, linewidth=1)
    style.tidy(strip, "x")
    strip.set(ylim=(n_contrasts - 0.3, -0.7), yticks=[])
    strip.xaxis.set_major_locator(MaxNLocator(5))
    strip.xaxis.set_major_formatter("{x:.4g}")


def plot_curves(
    records: Records, pictures: Sequence[style.Picture], caption: str, cut_by: str, ax: Axes | None
) -> Axes:
    """A line for each network over the cuts. `records` are by motif, and then by network and cut."""
    shown = most_varied(records)
    ax, strips = strips_for(shown.of(pictures), caption + shown.remark, ax, 1.1, GAP_OF_CURVES)
    cuts = list(dict.fromkeys(row[cut_by] for row in records[0]))
    for strip, rows in zip(strips, shown.of(records), strict=True):
        lines = np.reshape([row["estimate"] for row in rows], (-1, len(cuts))).T
        strip.plot(
            cuts, lines, ".-", color=style.INK, alpha=max(lines.shape[1] ** -0.5, 0.05), linewidth=1, markersize=3
        )
        scale_on_the_right(strip)
        strip.tick_params(labelsize="small", labelbottom=strip is strips[-1])
    ax.set_xlabel(cut_by, labelpad=10)
    return ax
