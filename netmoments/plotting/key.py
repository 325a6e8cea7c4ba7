"""The colour of each type of node and the style of each type of edge, in one figure, and the legend that explains them.

A negative edge is orange, and dashed unless it is an arc. A node or an edge that may have any type is grey or white.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from netmoments._text import printable
from netmoments.plotting.drawing import NEGATIVE, POSITIVE, Drawing

INK = "0.1"
ORANGE = "#D55E00"
_ANY_EDGE = "0.7"
_DASHED = (0, (1.6, 0.8))
# Okabe and Ito's colours come first, as they can be told apart with any colour vision.
_OF_NODES = "#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#F0E442", "#0072B2", "#D55E00", "#000000", "#8C564B", "#999999"
_OF_EDGES = INK, ORANGE, "#009E73", "#CC79A7", "#0072B2", "#E69F00"
_DASHES = "-", _DASHED, (0, (2.4, 0.7, 0.6, 0.7)), (0, (0.6, 0.6)), (0, (3.2, 1.0))
_SHAPES = "o", "D", "^", "v", "p"
_IN_WORDS: dict[tuple[str, ...], str] = {POSITIVE: "positive", NEGATIVE: "negative", (): "any edge"}
_LONGEST_NAME = 22
_MOST_ENTRIES = 24


class Key(NamedTuple):
    """The types that some drawings show, sorted."""

    types: tuple[str, ...] = ()
    demands: tuple[tuple[str, ...], ...] = ()  # what their edges must have: a sign, a type or several

    @classmethod
    def of(cls, drawings: Iterable[Drawing | None]) -> "Key":
        motifs = [drawing for drawing in drawings if drawing is not None]
        types = sorted({name for motif in motifs for name in motif.types})
        demands = sorted({demand for motif in motifs for demand in motif.demands}, key=lambda one: (len(one), one))
        return cls(tuple(types), tuple(demands))

    def of_node(self, name: str, *, is_a_row: bool = False) -> dict[str, Any]:
        """The marker of a node of this type. Past the last colour, the shapes change."""
        if not name:
            return {"marker": "s" if is_a_row else "o", "markerfacecolor": "white"}
        lap, place = divmod([known for known in self.types if known].index(name), len(_OF_NODES))
        return {"marker": "s" if is_a_row else _SHAPES[lap % len(_SHAPES)], "markerfacecolor": _OF_NODES[place]}

    def of_edge(self, demand: tuple[str, ...] | None) -> dict[str, Any]:
        """The line of an edge. The demand is None in a motif without signs or types of edge."""
        if demand in (None, POSITIVE, NEGATIVE):
            return {"color": ORANGE, "linestyle": _DASHED} if demand == NEGATIVE else {"color": INK, "linestyle": "-"}
        if not demand:
            return {"color": _ANY_EDGE, "linestyle": "-"}
        place = [known for known in self.demands if known].index(demand)
        return {"color": _OF_EDGES[place % len(_OF_EDGES)], "linestyle": _DASHES[place % len(_DASHES)]}

    def add_legend(self, ax: Axes, *, directed: bool) -> None:
        """Put it to the right of the axes, unless there is nothing to explain. Any other legend stays."""
        entries = [
            (Line2D([], [], linestyle="", markeredgecolor=INK, markersize=7, **self.of_node(name)), name or "any node")
            for name in self.types
        ]
        for demand in self.demands:
            style: dict[str, Any] = self.of_edge(demand) | ({"linestyle": "-"} if directed else {})
            words = _IN_WORDS.get(demand) or " & ".join(demand)
            entries.append((Line2D([], [], linewidth=1.8, **style), words))
        if not entries:
            return
        handles, names = zip(*entries[:_MOST_ENTRIES], strict=True)
        labels = [
            name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…" for name in map(printable, names)
        ]
        legend = Legend(ax, handles, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
        for text in legend.get_texts():
            text.set_parse_math(False)
        ax.add_artist(legend).set_clip_on(False)
