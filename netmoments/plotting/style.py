"""What the figures share. Series differ in marker and line as well as in colour, so that they read in greyscale."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from netmoments._text import printable
from netmoments.plotting.drawing import WARNED
from netmoments.plotting.drawing import Picture as Picture
from netmoments.plotting.motifs import ICON_POINTS, add_icon

INK, GRID, BAND, REFERENCE = "#0b3c5d", "0.92", "0.85", "0.55"
_COLOURS = (INK, "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "0.45")
_MARKERS, _LINES = "os^Dv<>PX", ("-", "--", ":", "-.")
SLANT: dict[str, Any] = {"rotation": 50, "ha": "right", "rotation_mode": "anchor"}
_GAP_POINTS, _POINTS_A_LEGEND_ROW = 5, 14
_CHARACTERS_AN_INCH, _CHARACTERS_A_KEY, _CHARACTERS_SIDE_BY_SIDE = 13, 9, 48
_LONGEST_NAME, _LONGEST_LINE = 30, 27  # characters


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


def short(text: object, most: int = _LONGEST_NAME) -> str:
    """The same, with the middle of a long name left out. Names tend to differ at their ends."""
    return plain(_cut(printable(text), most))


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2 - 1) :]}"


def on_two_lines(text: object) -> str:
    whole = _cut(printable(text), 2 * _LONGEST_LINE)
    if len(whole) <= _LONGEST_LINE:
        return plain(whole)
    middle = len(whole) // 2
    near = [place for place in range(middle - 6, middle + 7) if whole[place - 1] == " "]
    cut = min(near, key=lambda place: abs(place - middle), default=middle)
    return f"{plain(whole[:cut].rstrip())}\n{plain(whole[cut:])}"


def set_title(ax: Axes, title: str, pad: float | None = None) -> None:
    """A title, which may hold a user's words, and which wraps at the edge of the figure."""
    lines = (" ".join(_cut(word, 2 * _LONGEST_LINE) for word in line.split(" ")) for line in title.split("\n"))
    ax.set_title("\n".join(map(plain, lines)), loc="left", fontsize="medium", wrap=True, pad=pad)


def about_warnings(pictures: Sequence[Picture]) -> str:
    """A further line of the title, if a row is marked."""
    return f"\n{WARNED.strip()} has a warning: print the result" * any(label.endswith(WARNED) for label, _ in pictures)


def legend_above(ax: Axes, labels: Sequence[str]) -> float:
    """Put the legend of these lines between the title and the axes. Returns the points by which the title must rise."""
    room = _CHARACTERS_AN_INCH * ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
    columns = max(int(room / (max(map(len, labels)) + _CHARACTERS_A_KEY)), 1)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, fontsize="small", borderaxespad=0)
    return _POINTS_A_LEGEND_ROW * math.ceil(len(labels) / columns)


def tidy(ax: Axes, grid: Any) -> None:
    ax.grid(axis=grid, color=GRID)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def label_rows(ax: Axes, pictures: Sequence[Picture], places: Sequence[float] | None = None) -> None:
    """Name the rows on the vertical axis, each with its motif's drawing."""
    places = range(len(pictures)) if places is None else places
    ax.set_yticks(places, [on_two_lines(label) for label, _ in pictures])
    ax.tick_params(axis="y", length=0, pad=ICON_POINTS + 2 * _GAP_POINTS)
    for place, (_, motif) in zip(places, pictures, strict=True):
        if motif is not None:
            add_icon(ax, motif, (0, place), ax.get_yaxis_transform(), (-ICON_POINTS / 2 - _GAP_POINTS, 0))


def label_columns(ax: Axes, pictures: Sequence[Picture]) -> None:
    """The same on the horizontal axis."""
    names = [label.removesuffix(WARNED) for label, _ in pictures]
    longest = max(map(len, names))
    is_long = longest > 4 and len(pictures) * min(longest, _LONGEST_LINE) > _CHARACTERS_SIDE_BY_SIDE
    looks: dict[str, Any] = (SLANT if is_long else {}) | {"fontsize": "small" if longest > _LONGEST_LINE else "medium"}
    mark = WARNED if is_long else "\n" + WARNED.strip()  # names that stand side by side have no room for it
    labels = [on_two_lines(name) + mark * (name != label) for name, (label, _) in zip(names, pictures, strict=True)]
    ax.set_xticks(range(len(pictures)), labels, **looks)
    ax.tick_params(axis="x", length=0, pad=ICON_POINTS + 2 * _GAP_POINTS)
    for place, (_, motif) in enumerate(pictures):
        if motif is not None:
            add_icon(ax, motif, (place, 0), ax.get_xaxis_transform(), (0, -ICON_POINTS / 2 - _GAP_POINTS))
