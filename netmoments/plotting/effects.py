"""Effects on motifs: points with bars, or curves with bands over the thresholds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from netmoments.plotting import style
from netmoments.plotting.comparisons import Records, strips_for

_LEVEL, _MOST_MOTIFS, _MOST_CONTRASTS = 0.05, 8, 6


def plot_effects(
    records: Records, pictures: Sequence[style.Picture], caption: str, cut_by: str | None, ax: Axes | None
) -> Axes:
    """`records` are by motif, and then by cut and contrast. Markers are filled where the adjusted p is small."""
    kept = _strongest(records, _MOST_MOTIFS)
    names = list(dict.fromkeys(row["contrast"] for row in records[0]))
    by_contrast = [[row for own in records for row in own if row["contrast"] == name] for name in names]
    contrasts = [names[k] for k in _strongest(by_contrast, _MOST_CONTRASTS)]
    left_out = [f"{len(kept)} of {len(records)} motifs"] * (len(kept) < len(records))
    left_out += [f"{len(contrasts)} of {len(names)} contrasts"] * (len(contrasts) < len(names))
    caption = (
        f"{style.plain(caption)}\nFilled: adjusted p ≤ {_LEVEL}"
        + f". The strongest {' and '.join(left_out)}" * bool(left_out)
    )
    ax, strips = strips_for(
        [pictures[k] for k in kept],
        caption,
        ax,
        1.1 if cut_by else 0.55 + 0.12 * len(contrasts),
        0.14 if cut_by else 0.3,
    )
    for strip, k in zip(strips, kept, strict=True):
        for number, name in enumerate(contrasts):
            (_curve if cut_by else _bar)(strip, [row for row in records[k] if row["contrast"] == name], number)
        strip.tick_params(labelsize="small", labelbottom=strip is strips[-1] or not cut_by)
        strip.spines["left"].set_visible(False)
        (_finish_curves if cut_by else _finish_bars)(strip, len(contrasts))
    ax.set_xlabel(cut_by or "", labelpad=10)
    labels = list(map(style.plain, contrasts))
    handles = [line for line in strips[0].lines if line.get_gid() == "contrast"]
    options: dict[str, Any] = {
        "frameon": False,
        "fontsize": "small",
        "ncols": 3,
        "borderaxespad": 3.2 if cut_by else 0.4,
    }
    ax.legend(handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0), **options)
    return ax


def _strongest(groups: Records, most: int) -> list[int]:
    least = [
        min((row["adjusted_pvalue"], -abs(row["estimate"]) / (row["standard_error"] or 1)) for row in own)
        for own in groups
    ]
    return sorted(sorted(range(len(groups)), key=least.__getitem__)[:most])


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
    style.tidy(strip, "y")
    strip.yaxis.tick_right()
    strip.yaxis.set_major_locator(MaxNLocator(4))
    strip.yaxis.set_major_formatter("{x:.4g}")


def _finish_bars(strip: Axes, n_contrasts: int) -> None:
    strip.axvline(0, color=style.REFERENCE, linewidth=1)
    style.tidy(strip, "x")
    strip.set(ylim=(n_contrasts - 0.3, -0.7), yticks=[])
    strip.xaxis.set_major_locator(MaxNLocator(6))
    strip.xaxis.set_major_formatter("{x:.4g}")


def plot_curves(
    records: Records, pictures: Sequence[style.Picture], caption: str, cut_by: str, ax: Axes | None
) -> Axes:
    """A line for each network over the cuts. `records` are by motif, and then by network and cut."""
    caption += f"\nThe first {_MOST_MOTIFS} of {len(records)} motifs" * (len(records) > _MOST_MOTIFS)
    ax, strips = strips_for(pictures[:_MOST_MOTIFS], caption, ax, 1.1, 0.14)
    cuts = list(dict.fromkeys(row[cut_by] for row in records[0]))
    for strip, rows in zip(strips, records, strict=False):
        lines = np.reshape([row["estimate"] for row in rows], (-1, len(cuts))).T
        strip.plot(
            cuts, lines, ".-", color=style.INK, alpha=max(lines.shape[1] ** -0.5, 0.05), linewidth=1, markersize=3
        )
        style.tidy(strip, "y")
        strip.yaxis.tick_right()
        strip.yaxis.set_major_formatter("{x:.4g}")
        strip.spines["left"].set_visible(False)
        strip.tick_params(labelsize="small", labelbottom=strip is strips[-1])
    ax.set_xlabel(cut_by, labelpad=10)
    return ax
