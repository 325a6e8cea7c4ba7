"""Each motif's count over its expectation under a null, a row a motif, on a logarithmic axis.

This is the figure for motifs with types or signs. They are many and differ only in their marks, so their scaled
z-scores would lie flat. Several networks may be laid over one another on the same axes.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator

from netmoments.plotting import page, style
from netmoments.plotting.drawing import Picture

_Row = Mapping[str, Any]
_LEAST_REACH = 1.25  # of the axis, as a factor either side of 1
_MARGIN = 1.15  # of its logarithm
_MOST_TICKS = 3  # either side of 1
_ROUND_FACTORS = 1.1, 1.2, 1.5, 2, 3, 5, 10, 30, 100, 1e3, 1e4, 1e6
_SHARE_OF_A_ROW = 0.5  # over which several networks' points are spread


def draw_ratios(
    ax: Axes, by_network: Sequence[Sequence[_Row]], pictures: Sequence[Picture], labels: Sequence[str]
) -> None:
    """A count of 0, or one that the null never gives, is an arrowhead at the edge of the axes."""
    ratios = [row["ratio"] for rows in by_network for row in rows if row["ratio"] and row["ratio"] > 0]
    reach = max(_LEAST_REACH, *ratios, *(1 / ratio for ratio in ratios)) ** _MARGIN if ratios else 2.0
    ax.set_xscale("log")
    ax.set(xlim=(1 / reach, reach), ylim=(len(pictures) - 0.5, -0.5))
    ax.set_xlabel("observed ÷ expected\n(grey: two standard deviations of the null)")
    ax.set_xticks(_ticks(reach))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}" if value < 1000 else f"{value:,.0f}"))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.axvline(1, color=style.REFERENCE, linewidth=1)
    style.label_rows(ax, pictures)
    style.tidy(ax, "x")

    for number, (rows, label) in enumerate(zip(by_network, labels, strict=True)):
        shift = _SHARE_OF_A_ROW * ((number + 0.5) / len(by_network) - 0.5)
        marker = style.points(number)
        ax.plot([], [], **marker, label=label)
        for place, row in enumerate(rows):
            if not row["observed"] and not row["expected"]:
                continue
            if row["expected"] > 0:
                spread = 2 * row["standard_deviation"] / row["expected"]
                ax.hlines(place + shift, max(1 - spread, 1 / reach), 1 + spread, color="0.8", linewidth=4, zorder=1)
            ratio = math.inf if row["ratio"] is None else row["ratio"]
            off_the_axis = {"marker": "<" if ratio <= 0 else ">"} if not 0 < ratio < math.inf else {}
            is_significant = row["adjusted_pvalue"] <= style.SIGNIFICANCE_LEVEL
            fill = {} if is_significant else {"markerfacecolor": "white"}
            point: dict[str, Any] = marker | off_the_axis | fill
            ax.plot(np.clip(ratio, 1 / reach, reach), place + shift, **point, clip_on=False)


def _ticks(reach: float) -> list[float]:
    """Round factors and their reciprocals, which do not crowd one another."""
    factors: list[float] = []
    for factor in _ROUND_FACTORS:
        if factor <= reach and math.log(factor / max(factors, default=1)) >= math.log(reach) / (_MOST_TICKS + 1):
            factors.append(factor)
    return sorted([1.0, *factors, *(1 / factor for factor in factors)])


def figure_size(n_rows: int) -> tuple[float, float]:
    """In inches."""
    return page.SHORT_INCHES, min(1.9 + 0.42 * min(n_rows, page.MOST_ROWS), page.LONG_INCHES)
