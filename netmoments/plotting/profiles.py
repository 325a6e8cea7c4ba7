"""Significance profiles. Several may be laid over one another on the same axes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from netmoments.plotting import page, style
from netmoments.plotting.drawing import marked
from netmoments.plotting.layers import add_layer

_LEVEL = 0.05
_INCHES_A_MOTIF = 0.42


class _Profile(NamedTuple):
    rows: Sequence[Mapping[str, Any]]
    pictures: Sequence[style.Picture]
    null: str
    label: str | None


def plot_profile(
    rows: Sequence[Mapping[str, Any]], pictures: Sequence[style.Picture], null: str, label: str | None, ax: Axes | None
) -> Axes:
    """Add one network's line. Its markers are filled where the adjusted p-value is small."""
    width = min(max(6.4, 1.8 + _INCHES_A_MOTIF * len(rows)), page.LONG_INCHES)
    ax = ax or plt.subplots(figsize=(width, 5.4), layout="constrained")[1]
    return add_layer(ax, _Profile(rows, pictures, null, label), pictures, "profile", _draw)


def _draw(ax: Axes, profiles: Sequence[_Profile]) -> None:
    by_motif = list(zip(*(own.rows for own in profiles), strict=True))
    ranks = [min((row["adjusted_pvalue"], -abs(row["profile"])) for row in own) for own in by_motif]
    shown = page.most_telling(ranks, page.MOST_ROWS, "with the smallest adjusted p-values")
    ax.axhline(0, color=style.REFERENCE, linewidth=1)
    ax.set(xlim=(-0.5, len(shown.places) - 0.5), ylim=(-1.08, 1.08), ylabel="significance profile\n(z-scores, scaled)")
    ax.set_yticks([-1, -0.5, 0, 0.5, 1])
    pictures = shown.of(marked(profiles[0].pictures, (any(row["warnings"] for row in own) for own in by_motif)))
    style.label_columns(ax, pictures)
    style.tidy(ax, "y")
    labels = _labels(profiles)
    for number, (profile, label) in enumerate(zip(profiles, labels, strict=True)):
        rows = shown.of(profile.rows)
        ax.plot([row["profile"] for row in rows], **style.series(number), markerfacecolor="white", label=label)
        found = [place for place, row in enumerate(rows) if row["adjusted_pvalue"] <= _LEVEL]
        ax.plot(found, [rows[place]["profile"] for place in found], **style.points(number))
    nulls = {own.null for own in profiles}
    against = f"Against {profiles[0].null}" if len(nulls) == 1 else f"Against {len(nulls)} null models"
    legend_points = style.legend_above(ax, labels) if profiles[0].label or len(profiles) > 1 else 0
    title = f"{against}\nFilled: adjusted p ≤ {_LEVEL}{shown.remark}{style.about_warnings(pictures)}"
    style.set_title(ax, title, pad=6 + legend_points)


def _labels(profiles: Sequence[_Profile]) -> list[str]:
    """Each line names its null too, unless they all have the same."""
    if len({own.null for own in profiles}) == 1:
        return [style.short(own.label or f"network {number}") for number, own in enumerate(profiles, 1)]
    names = (f"{style.short(own.label, 20)}, " if own.label else "" for own in profiles)
    return [f"{name}against {style.short(own.null, 60)}" for name, own in zip(names, profiles, strict=True)]
