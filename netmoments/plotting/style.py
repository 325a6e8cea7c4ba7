"""What the figures share. Series differ in marker and line as well as in colour, so that they read in greyscale."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from matplotlib.axes import Axes

from netmoments._text import printable
from netmoments.plotting.motifs import ICON_POINTS, add_icon

if TYPE_CHECKING:
    from netmoments.motifs import Motif

Picture: TypeAlias = tuple[str, "Motif | None"]  # a row's label, and the motif to draw beside it
INK, GRID, BAND, REFERENCE = "#0b3c5d", "0.92", "0.85", "0.55"
_COLOURS = (INK, "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "0.45")
_MARKERS, _LINES = "os^Dv<>PX", ("-", "--", ":", "-.")
_GAP_POINTS = 5


def series(number: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[number % len(_COLOURS)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linestyle": _LINES[number % len(_LINES)],
    }


def points(number: int) -> dict[str, Any]:
    """The same series without its line."""
    return series(number) | {"linestyle": ""}


def plain(text: object) -> str:
    """A user's words, kept from being taken for a formula or, in a legend, for a hidden entry."""
    escaped = printable(text).replace("$", r"\$")
    return " " * escaped.startswith("_") + escaped


def tidy(ax: Axes, grid: Any) -> None:
    ax.grid(axis=grid, color=GRID)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def label_rows(ax: Axes, pictures: Sequence[Picture], places: Sequence[float] | None = None) -> None:
    """Name the rows on the vertical axis, each with its motif's drawing."""
    places = range(len(pictures)) if places is None else places
    ax.set_yticks(places, [plain(label) for label, _ in pictures])
    ax.tick_params(axis="y", length=0, pad=ICON_POINTS + 2 * _GAP_POINTS)
    for place, (_, motif) in zip(places, pictures, strict=True):
        if motif is not None:
            add_icon(ax, motif, (0, place), ax.get_yaxis_transform(), (-ICON_POINTS / 2 - _GAP_POINTS, 0))


def label_columns(ax: Axes, pictures: Sequence[Picture]) -> None:
    """The same on the horizontal axis."""
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    is_long = len(pictures) > 4 and max(len(label) for label, _ in pictures) > 5
    ax.set_xticks(range(len(pictures)), [plain(label) for label, _ in pictures], **(slant if is_long else {}))
    ax.tick_params(axis="x", length=0, pad=ICON_POINTS + 2 * _GAP_POINTS)
    for place, (_, motif) in enumerate(pictures):
        if motif is not None:
            add_icon(ax, motif, (place, 0), ax.get_xaxis_transform(), (0, -ICON_POINTS / 2 - _GAP_POINTS))
