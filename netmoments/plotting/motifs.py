"""Drawings of motifs, alone or as the small *icons* that label another figure. `placement.py` places their nodes.

A pair that must not be linked is dotted blue, and the rows of a two-mode motif are squares. `key.py` says how signs and
types are shown.
"""

import itertools
import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnnotationBbox, DrawingArea
from matplotlib.patches import FancyArrowPatch

from netmoments._text import printable
from netmoments._types import Array
from netmoments.plotting.drawing import NEGATIVE, POSITIVE, Drawing
from netmoments.plotting.key import INK, ORANGE, Key
from netmoments.plotting.placement import centred, node_places

# Sizes, in points.
ICON_POINTS = 27.0
_NODE_POINTS = 9
_NUMBERED_NODE_POINTS = 15
_ICON_NODE_POINTS = 3.6
_LEAST_COLOURED_NODE_POINTS = 6.5
_LEAST_ARROWHEAD_POINTS = 9.5

_WAYS_ALONG_AN_EDGE = (0.38, 0.22, 0.62, 0.78)  # off the middle, where edges may cross

_BLUE = "#2E9BDA"


def plot_motif(
    motif: Drawing,
    ax: Axes | None,
    numbers: Sequence[int] | None = None,
    on_edges: Mapping[tuple[int, int], int] | None = None,
) -> Axes:
    """Draw a motif, perhaps with a number in each node, or on some edges."""
    key = Key.of([motif])
    has_a_legend = any(demand not in (POSITIVE, NEGATIVE) for demand in motif.demands)  # nodes are named in place
    ax = ax or plt.subplots(figsize=(3.6 if has_a_legend else 2.2, 2.4), layout="constrained")[1]
    if has_a_legend:
        key._replace(types=()).add_legend(ax, directed=motif.directed)
    places = node_places(motif)
    node_points = _NODE_POINTS if numbers is None else _NUMBERED_NODE_POINTS
    for artist in _artists(motif, places, node_points, fill="white" if numbers else INK, key=key):
        ax.add_artist(artist)
    for (x, y), number in zip(places, numbers or (), strict=False):
        font_size = 7 if number < 100 else 5.8
        ax.text(x, y, str(number), ha="center", va="center_baseline", fontsize=font_size, color=INK, zorder=4)
    on_edges = on_edges or {}
    for (x, y), number in zip(_spots_on_edges(list(on_edges), places), on_edges.values(), strict=True):
        box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}
        ax.text(x, y, str(number), ha="center", va="center", fontsize=7, color=ORANGE, bbox=box, zorder=4)
    for (x, y), type_name in zip(places, motif.types, strict=False):
        ax.annotate(
            printable(type_name or "any"),
            xy=(x, y),
            xytext=(0, 13 if y >= 0 else -13),  # away from the middle of the drawing
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            parse_math=False,
        )
    ax.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal")
    ax.set_title(
        textwrap.fill(printable(motif.label), 34 if has_a_legend else 20, max_lines=3),
        fontsize="medium",
        parse_math=False,
    )
    ax.set_axis_off()
    return ax


def _spots_on_edges(edges: Sequence[tuple[int, int]], places: Array) -> Sequence[Array]:
    """A spot along each edge for its number, such that the two closest numbers are as far apart as can be."""
    choices = [[(1 - way) * places[tail] + way * places[head] for way in _WAYS_ALONG_AN_EDGE] for tail, head in edges]

    def least_gap(spots: Sequence[Array]) -> float:
        return min((math.dist(*pair) for pair in itertools.combinations(spots, 2)), default=0.0)

    return max(itertools.product(*choices), key=least_gap)


def add_icon(
    ax: Axes,
    motif: Drawing,
    *,
    at: tuple[float, float],
    coordinates: Any,
    offset: tuple[float, float],
    key: Key | None = None,
    ringed: int | None = None,
) -> None:
    """Put a small drawing `offset` points from the place `at`, in those `coordinates`. One node may be `ringed`."""
    places = centred(node_places(motif))
    places = places / np.abs(places).max()  # they now reach -1 or 1
    places = (places * 0.8 + 1) * ICON_POINTS / 2  # in points from the icon's corner, with a margin
    area = DrawingArea(ICON_POINTS, ICON_POINTS)
    for artist in _artists(motif, places, _ICON_NODE_POINTS, fill=INK, key=key or Key.of([motif])):
        area.add_artist(artist)
    if ringed is not None:
        x, y = places[ringed]
        area.add_artist(Line2D([x], [y], marker="o", ms=2.3 * _ICON_NODE_POINTS, mfc="none", mec=ORANGE))
    box = AnnotationBbox(area, at, offset, xycoords=coordinates, boxcoords="offset points", frameon=False, pad=0)
    box.set_annotation_clip(False)
    ax.add_artist(box)


def _artists(motif: Drawing, places: Array, node_points: float, fill: str, key: Key) -> list[Artist]:
    """The lines, arrows and nodes of a motif. `fill` is the colour of its round nodes, unless they have types."""
    stroke_points = min(node_points, _NODE_POINTS)  # nodes grow to hold a number, and lines do not
    width = stroke_points / 5
    if motif.types:
        node_points = max(node_points, _LEAST_COLOURED_NODE_POINTS)
    arrow_sizes = {
        "lw": width,
        "mutation_scale": max(1.7 * stroke_points, _LEAST_ARROWHEAD_POINTS),
        "shrinkA": node_points / 2,
        "shrinkB": node_points / 2,
    }
    demand_of = dict(zip(motif.edges, motif.demands, strict=False))

    artists: list[Artist] = []
    for pair in itertools.combinations(range(motif.n_nodes), 2):
        xs, ys = places[list(pair)].T
        styles = {edge: key.of_edge(demand_of.get(edge)) for edge in (pair, pair[::-1]) if edge in motif.edges}
        if styles and motif.directed:
            artists += _arrows(pair, {arc: style["color"] for arc, style in styles.items()}, places, arrow_sizes)
        elif styles:
            artists.append(Line2D(xs, ys, linewidth=1.5 * width if motif.demands else width, **styles[pair]))
        elif pair in motif.absent:
            dots = (0, (1, 1))
            artists.append(Line2D(xs, ys, color=_BLUE, linewidth=max(width / 1.5, 1), linestyle=dots, zorder=0.5))

    for node, (x, y) in enumerate(places):
        is_a_row = node < motif.n_rows
        marker: dict[str, Any] = {"marker": "s" if is_a_row else "o", "markerfacecolor": "white" if is_a_row else fill}
        if motif.types and fill == INK:
            marker = key.of_node(motif.types[node], is_a_row=is_a_row)
        artists.append(Line2D([x], [y], ls="", ms=node_points, mec=INK, mew=width, zorder=3, **marker))
    return artists


def _arrows(
    pair: tuple[int, int], colours: dict[tuple[int, int], str], places: Array, sizes: dict[str, Any]
) -> list[Artist]:
    """The arrows for a pair's one or two arcs, whose `colours` are given.

    Arcs of one colour share a straight arrow. Others bend apart, so that both colours show.
    """

    def arrow(arc: tuple[int, int], colour: str, **shape: Any) -> Artist:
        start, end = places[list(arc)]
        return FancyArrowPatch(tuple(start), tuple(end), color=colour, **shape, **sizes)

    distinct = set(colours.values())
    if len(distinct) > 1:
        return [arrow(arc, colour, arrowstyle="-|>", connectionstyle="arc3,rad=0.2") for arc, colour in colours.items()]
    head_at_start = "<|" if pair[::-1] in colours else ""
    head_at_end = "|>" if pair in colours else ""
    return [arrow(pair, distinct.pop(), arrowstyle=f"{head_at_start}-{head_at_end}")]
