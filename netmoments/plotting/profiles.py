"""Significance profiles: a network's z-scores against a null model, scaled to lie within [-1, 1], motif by motif.

Several may be laid over one another on the same axes. Motifs with types or signs are drawn by `ratios.py` instead.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from netmoments.plotting import page, ratios, style
from netmoments.plotting.drawing import Picture, marked
from netmoments.plotting.layers import add_layer

_INCHES_A_MOTIF = 0.42


class _Profile(NamedTuple):
    """One network's layer."""

    rows: Sequence[Mapping[str, Any]]
    pictures: Sequence[Picture]
    null: str  # the null model, in words
    label: str | None  # the user's name for the line


def plot_profile(
    rows: Sequence[Mapping[str, Any]], pictures: Sequence[Picture], null: str, label: str | None, ax: Axes | None
) -> Axes:
    """Add one network's line. Its markers are filled where the adjusted p-value is small."""
    width = min(max(6.4, 1.8 + _INCHES_A_MOTIF * len(rows)), page.LONG_INCHES)
    size = ratios.figure_size(len(rows)) if _have_marks(pictures) else (width, 5.4)
    ax = ax or plt.subplots(figsize=size, layout="constrained")[1]
    return add_layer(ax, _Profile(rows, pictures, null, label), pictures, quantity="profile", draw=_draw)


def _have_marks(pictures: Sequence[Picture]) -> bool:
    return any(motif is not None and (motif.types or motif.demands) for _, motif in pictures)


def _draw(ax: Axes, profiles: Sequence[_Profile]) -> None:
    first = profiles[0]
    # A motif ranks by its smallest adjusted p-value in any profile, and then by the size of its score.
    ranks, are_warned = [], []
    for motif_rows in zip(*(profile.rows for profile in profiles), strict=True):
        ranks.append(min((row["adjusted_pvalue"], -abs(row["profile"])) for row in motif_rows))
        are_warned.append(any(row["warnings"] for row in motif_rows))
    shown = page.most_telling(ranks, page.MOST_ROWS, "with the smallest adjusted p-values")
    pictures = shown.of(marked(first.pictures, are_warned))

    n_nulls = len({profile.null for profile in profiles})
    labels = [_label_of(profile, number, names_null=n_nulls > 1) for number, profile in enumerate(profiles)]
    draw = ratios.draw_ratios if _have_marks(first.pictures) else _draw_lines
    draw(ax, [shown.of(profile.rows) for profile in profiles], pictures, labels)

    has_legend = first.label or len(profiles) > 1
    legend_points = style.legend_above(ax, labels) if has_legend else 0
    title = f"Against {first.null}" if n_nulls == 1 else f"Against {n_nulls} null models"
    title += f"\nFilled: adjusted p ≤ {style.SIGNIFICANCE_LEVEL}{shown.remark}{style.about_warnings(pictures)}"
    style.set_title(ax, title, pad=style.TITLE_PAD_POINTS + legend_points)


def _draw_lines(
    ax: Axes, by_network: Sequence[Sequence[Mapping[str, Any]]], pictures: Sequence[Picture], labels: Sequence[str]
) -> None:
    ax.axhline(0, color=style.REFERENCE, linewidth=1)
    ax.set(xlim=(-0.5, len(pictures) - 0.5), ylim=(-1.08, 1.08), ylabel="significance profile\n(z-scores, scaled)")
    ax.set_yticks([-1, -0.5, 0, 0.5, 1])
    style.label_columns(ax, pictures)
    style.tidy(ax, "y")
    for number, (rows, label) in enumerate(zip(by_network, labels, strict=True)):
        _draw_line(ax, rows, number, label)


def _draw_line(ax: Axes, rows: Sequence[Mapping[str, Any]], number: int, label: str) -> None:
    """Draw a line with open markers, and then filled ones over those that are significant."""
    scores = [row["profile"] for row in rows]
    ax.plot(scores, **style.series(number), markerfacecolor="white", label=label)
    significant = [place for place, row in enumerate(rows) if row["adjusted_pvalue"] <= style.SIGNIFICANCE_LEVEL]
    ax.plot(significant, [scores[place] for place in significant], **style.points(number))


def _label_of(profile: _Profile, number: int, names_null: bool) -> str:
    """A line's entry in the legend. It names the null model too, where the lines have different ones."""
    if not names_null:
        return style.short(profile.label or f"network {number + 1}")
    against = f"against {style.short(profile.null, 60)}"
    return f"{style.short(profile.label, 20)}, {against}" if profile.label else against
