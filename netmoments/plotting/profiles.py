"""Significance profiles."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from netmoments._text import printable
from netmoments.plotting import style

_PROFILE, _LEVEL = "profile", 0.05


def plot_profile(
    rows: Sequence[Mapping[str, Any]], pictures: Sequence[style.Picture], null: str, label: str | None, ax: Axes | None
) -> Axes:
    """Add one network's line. Its markers are filled where the adjusted p-value is at most 0.05."""
    ax = ax or plt.subplots(figsize=(max(6.4, 2.4 + 0.48 * len(rows)), 4), layout="constrained")[1]
    earlier = sum(line.get_gid() == _PROFILE for line in ax.lines)
    if not earlier:
        ax.axhline(0, color=style.REFERENCE, linewidth=1)
        ax.set(xlim=(-0.5, len(rows) - 0.5), ylim=(-1.08, 1.08), ylabel="significance profile (z-scores, scaled)")
        title = f"Against {printable(null)}\nFilled: adjusted p ≤ {_LEVEL}"
        ax.set_title(title, loc="left", fontsize="medium", parse_math=False)
        style.label_columns(ax, pictures)
        style.tidy(ax, "y")
    elif [text.get_text() for text in ax.get_xticklabels()] != [style.plain(name) for name, _ in pictures]:
        raise ValueError("the axes show other motifs; test the same ones in each network, or use new axes")
    look, values = style.series(earlier), [row["profile"] for row in rows]
    ax.plot(values, **look, markerfacecolor="white", gid=_PROFILE, label=style.plain(label or f"network {earlier + 1}"))
    found = [place for place, row in enumerate(rows) if row["adjusted_pvalue"] <= _LEVEL]
    ax.plot(found, [values[place] for place in found], **style.points(earlier))
    if label or earlier:
        ax.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return ax
