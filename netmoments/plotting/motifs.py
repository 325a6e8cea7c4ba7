"""Drawings of motifs, alone or as the labels of another figure."""

import functools
import itertools
import math
import textwrap
from collections.abc import Sequence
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
from netmoments.plotting.drawing import Drawing

ICON_POINTS = 27.0
_NODE_POINTS, _NUMBERED_NODE_POINTS, _ICON_NODE_POINTS = 9, 15, 3.6
_INK, _FAINT, _MARKED = "0.1", "#2E9BDA", "#D55E00"
_LEAST_ARROWHEAD = 9.5  # points
_SIGNS = {"+": _INK, "-": _MARKED}


def plot_motif(motif: Drawing, ax: Axes | None, numbers: Sequence[int] | None = None) -> Axes:
    """Draw a motif, perhaps with a number in each node."""
    ax = ax or plt.subplots(figsize=(2.2, 2.4), layout="constrained")[1]
    places, node_points = _positions(motif), _NODE_POINTS if numbers is None else _NUMBERED_NODE_POINTS
    for artist in _artists(motif, places, node_points, "white" if numbers else _INK):
        ax.add_artist(artist)
    for (x, y), number in zip(places, numbers or (), strict=False):
        ax.text(
            x,
            y,
            str(number),
            ha="center",
            va="center_baseline",
            fontsize=7 if number < 100 else 5.8,
            color=_INK,
            zorder=4,
        )
    for (x, y), name in zip(places, motif.types or (), strict=False):
        above = 1 if y >= 0 else -1
        ax.annotate(
            printable(name),
            (x, y),
            (0, 13 * above),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            parse_math=False,
        )
    ax.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal")
    ax.set_title(textwrap.fill(printable(motif.label), 20, max_lines=3), fontsize="medium", parse_math=False)
    ax.set_axis_off()
    return ax


def add_icon(
    ax: Axes,
    motif: Drawing,
    at: tuple[float, float],
    coordinates: Any,
    offset: tuple[float, float],
    marked: int | None = None,
) -> None:
    """Put a small drawing `offset` points from a place on the axes, with a ring round the `marked` node."""
    area, places = DrawingArea(ICON_POINTS, ICON_POINTS), (_filling(_positions(motif)) * 0.8 + 1) * ICON_POINTS / 2
    for artist in _artists(motif, places, _ICON_NODE_POINTS):
        area.add_artist(artist)
    if marked is not None:
        area.add_artist(Line2D(*places[[marked]].T, marker="o", ms=2.3 * _ICON_NODE_POINTS, mfc="none", mec=_MARKED))
    box = AnnotationBbox(area, at, offset, xycoords=coordinates, boxcoords="offset points", frameon=False, pad=0)
    box.set_annotation_clip(False)
    ax.add_artist(box)


def _filling(places: Array) -> Array:
    """The same places, as large as a small drawing has room for."""
    centred = places - (places.max(axis=0) + places.min(axis=0)) / 2
    return centred / np.abs(centred).max()


def _artists(motif: Drawing, places: Array, node_points: float, fill: str = _INK) -> list[Artist]:
    weight = min(node_points, _NODE_POINTS)  # nodes grow to hold a number, and lines do not
    width, linked = weight / 5, {frozenset(edge) for edge in motif.edges}
    signs = dict(zip(motif.edges, motif.signs or "+" * len(motif.edges), strict=True))
    artists: list[Artist] = []
    for a, b in itertools.combinations(range(motif.n_nodes), 2):
        ends = places[[a, b]]
        if motif.directed and {a, b} in linked:
            style = "<|" * ((b, a) in motif.edges) + "-" + "|>" * ((a, b) in motif.edges)
            sizes: dict[str, Any] = {
                "mutation_scale": max(1.7 * weight, _LEAST_ARROWHEAD),
                "shrinkA": node_points / 2,
                "shrinkB": node_points / 2,
            }
            own = {arc: signs[arc] for arc in ((a, b), (b, a)) if arc in signs}
            if len(set(own.values())) == 1:
                colour = _SIGNS[next(iter(own.values()))]
                artists.append(FancyArrowPatch(*map(tuple, ends), arrowstyle=style, color=colour, lw=width, **sizes))
            else:  # the two arcs bend apart, to show their signs
                bent: dict[str, Any] = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.2", "lw": width} | sizes
                artists += [
                    FancyArrowPatch(*map(tuple, places[list(arc)]), color=_SIGNS[own[arc]], **bent) for arc in own
                ]
        elif {a, b} in linked:
            dashes: Any = (0, (1.6, 0.8)) if signs[a, b] == "-" else "-"
            artists.append(Line2D(*ends.T, color=_SIGNS[signs[a, b]], linewidth=width, linestyle=dashes))
        elif (a, b) in motif.absent:
            artists.append(
                Line2D(*ends.T, color=_FAINT, linewidth=max(width / 1.5, 1), linestyle=(0, (1, 1)), zorder=0.5)
            )
    for nodes, marker, face in ((places[: motif.n_rows], "s", "white"), (places[motif.n_rows :], "o", fill)):
        artists.append(Line2D(*nodes.T, ls="", marker=marker, ms=node_points, mfc=face, mec=_INK, mew=width, zorder=3))
    return artists


@functools.lru_cache(maxsize=512)
def _positions(motif: Drawing) -> Array:
    """Two rows for a two-mode motif. Otherwise a ring, with a node at its centre for a tree or to spare crossings."""
    n = motif.n_nodes
    if motif.n_rows:
        sizes = motif.n_rows, n - motif.n_rows
        step = 2 / max(max(sizes) - 1, 1.4)
        return np.array(
            [((k - (size - 1) / 2) * step, y) for size, y in zip(sizes, (0.7, -0.7), strict=True) for k in range(size)]
        )
    on_ring = _tidiest(motif, _ring(n))
    if n <= 3 or (n == 4 and motif.directed):  # arcs from a centre would be too short for their heads
        return on_ring
    centred = _tidiest(motif, np.vstack([[0, 0], _ring(n - 1)]))
    degrees = np.bincount(np.ravel(list({(min(edge), max(edge)) for edge in motif.edges})))
    branches = degrees.sum() == 2 * (n - 1) and degrees.max() > 2
    is_better = _untidiness(motif, centred)[0] == 0 and (branches or _untidiness(motif, on_ring)[0] > 0)
    return centred if is_better else on_ring


def _tidiest(motif: Drawing, frame: Array) -> Array:
    orders = (order for order in itertools.permutations(range(len(frame))) if order.index(1) <= 1)
    return min((frame[list(order)] for order in orders), key=lambda places: _untidiness(motif, places))


def _ring(n: int) -> Array:
    angles = math.pi / 2 + 2 * math.pi * (np.arange(n) + (n % 2 == 0) / 2) / n
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    return places - (places.max(axis=0) + places.min(axis=0)) / 2 * (n == 3)


def _untidiness(motif: Drawing, places: Array) -> tuple[int, float]:
    """The crossings, with an edge through a node as several; then the edges' length."""
    points = [complex(*place) for place in places]
    pairs = {(min(edge), max(edge)) for edge in motif.edges}

    def turn(a: int, b: int, c: int) -> float:
        return round(((points[b] - points[a]).conjugate() * (points[c] - points[a])).imag, 6)

    def between(a: int, b: int, c: int) -> bool:
        return turn(a, b, c) == 0 and ((points[a] - points[c]).conjugate() * (points[b] - points[c])).real < 0

    crossings = sum(
        turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
        for (a, b), (c, d) in itertools.combinations(pairs, 2)
    )
    hidden = sum(between(a, b, c) for a, b in pairs for c in range(len(points)))
    return crossings + len(pairs) * hidden, round(sum(abs(points[a] - points[b]) for a, b in pairs), 6)
