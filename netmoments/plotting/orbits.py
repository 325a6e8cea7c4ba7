"""Nodes' counts by orbit."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from netmoments._types import Array
from netmoments.plotting import page, style
from netmoments.plotting.drawing import Drawing
from netmoments.plotting.motifs import ICON_POINTS, add_icon

MOST_DRAWN = 20  # orbits whose drawings fit side by side on a page
_LEAST_INCHES, _MARGIN_INCHES, _INCHES_AN_ORBIT = 7.0, 2.0, 0.45
_GAP_POINTS = 5
_MOST_UPRIGHT_CHARACTERS = 4


def plot_counts(
    counts: Array, nodes: Sequence[str], orbits: dict[str, tuple[Drawing, int]], title: str, label: str, ax: Axes | None
) -> Axes:
    """Draw a line for each node, whose counts are a row. The scale is logarithmic but near 0, so that zeros show."""
    width = min(max(_LEAST_INCHES, _MARGIN_INCHES + _INCHES_AN_ORBIT * len(orbits)), page.LONG_INCHES)
    ax = ax or plt.subplots(figsize=(width, 5.4), layout="constrained")[1]
    for number, (node, row) in enumerate(zip(nodes, counts, strict=True)):
        ax.plot(row, **style.series(number), markersize=4, linewidth=0.9, label=style.plain(node), clip_on=False)
    sizes = abs(counts[counts != 0])
    if sizes.size and sizes.max() > (least := 1 if (sizes % 1 == 0).all() else sizes.min()):
        ax.set_yscale("symlog", linthresh=least, linscale=0.5 if counts.min() >= 0 else 1.5)
    ax.set(xlim=(-0.5, len(orbits) - 0.5), ylim=(min(0, counts.min()), None), ylabel=label, xlabel="orbit")
    style.set_title(ax, title, pad=6 + style.legend_above(ax, nodes))
    style.tidy(ax, "both")
    _label_orbits(ax, orbits)
    return ax


def _label_orbits(ax: Axes, orbits: dict[str, tuple[Drawing, int]]) -> None:
    if len(orbits) > MOST_DRAWN:
        ax.set_xticks(range(len(orbits)), list(orbits), rotation=90, fontsize="x-small")
        return
    is_long = max(map(len, orbits)) > _MOST_UPRIGHT_CHARACTERS
    ax.set_xticks(range(len(orbits)), list(orbits), rotation=90 * is_long, fontsize="small")
    ax.tick_params(axis="x", length=0, pad=ICON_POINTS + 3 * _GAP_POINTS)
    ax.set_xlabel("orbit (the ringed node)")
    below = (0, -ICON_POINTS / 2 - 2 * _GAP_POINTS)
    for place, (motif, node) in enumerate(orbits.values()):
        add_icon(ax, motif, (place, 0), ax.get_xaxis_transform(), below, marked=node)
