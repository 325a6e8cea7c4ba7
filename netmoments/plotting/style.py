"""What the figures share: the looks of series, the handling of a user's text, legends, and axes that name motifs.

Series differ in marker and line as well as in colour, so that they read in greyscale. Lengths in *points* are
matplotlib's, of 1/72 inch.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from netmoments._text import printable
from netmoments.plotting.drawing import WARNED, Drawing, Picture
from netmoments.plotting.key import Key
from netmoments.plotting.motifs import ICON_POINTS, add_icon

INK = "#0b3c5d"
# Greys, from 0 for black to 1 for white.
GRID = "0.92"
BAND = "0.85"
REFERENCE = "0.55"
_COLOURS = (INK, "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00", "0.45")
_MARKERS = "os^Dv<>PX"
_LINES = ("-", "--", ":", "-.")

SIGNIFICANCE_LEVEL = 0.05  # an adjusted p-value at or below it is shown filled or bold
SLANT: dict[str, Any] = {"rotation": 50, "ha": "right", "rotation_mode": "anchor"}  # for long labels of ticks

GAP_POINTS = 5  # between a motif's drawing and what stands beside it
TITLE_PAD_POINTS = 6  # between a title and what lies below it
_POINTS_A_LEGEND_ROW = 14

# Lengths of text, in characters.
_CHARACTERS_AN_INCH = 13  # in a legend
_CHARACTERS_A_KEY = 9  # the room that a legend's sample of a line takes
_CHARACTERS_SIDE_BY_SIDE = 48  # in all the labels along an axis, beyond which they slant
_LONGEST_NAME = 30
_LONGEST_LINE = 27


def series(number: int) -> dict[str, Any]:
    """The colour, marker and line of a series, as keywords for `Axes.plot`."""
    return {
        "color": _COLOURS[number % len(_COLOURS)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linestyle": _LINES[number % len(_LINES)],
    }


def points(number: int) -> dict[str, Any]:
    """The same series without its line."""
    return series(number) | {"linestyle": ""}


def plain(text: object) -> str:
    """A user's words, as matplotlib must get them to show them unchanged.

    It takes text between dollar signs for a formula, and hides a legend's entry that starts with an underscore.
    """
    escaped = printable(text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def short(text: object, most: int = _LONGEST_NAME) -> str:
    """A user's words in at most `most` characters, made `plain`."""
    return plain(_without_middle(printable(text), most))


def _without_middle(text: str, most: int) -> str:
    """Shorten a long text in its middle, since names tend to differ at their ends."""
    if len(text) <= most:
        return text
    half = most // 2
    return f"{text[:half]}…{text[-(half - 1) :]}"


def on_two_lines(text: object) -> str:
    """A label made `plain`. A long one is broken near its middle, after a space if there is one."""
    label = _without_middle(printable(text), 2 * _LONGEST_LINE)
    if len(label) <= _LONGEST_LINE:
        return plain(label)
    middle = len(label) // 2
    word_starts = [place for place in range(middle - 6, middle + 7) if label[place - 1] == " "]
    line_break = min(word_starts, key=lambda place: abs(place - middle), default=middle)
    return f"{plain(label[:line_break].rstrip())}\n{plain(label[line_break:])}"


def set_title(ax: Axes, title: str, pad: float | None = None) -> None:
    """Set a title, which may hold a user's words. It wraps at the figure's edge, and a very long word is shortened."""
    lines = []
    for line in title.split("\n"):
        words = [_without_middle(word, 2 * _LONGEST_LINE) for word in line.split(" ")]
        lines.append(plain(" ".join(words)))
    ax.set_title("\n".join(lines), loc="left", fontsize="medium", wrap=True, pad=pad)


def about_warnings(pictures: Sequence[Picture]) -> str:
    """A further line of the title that explains the dagger, if any label has one."""
    if any(label.endswith(WARNED) for label, _ in pictures):
        return f"\n{WARNED.strip()} has a warning: print the result"
    return ""


def legend_above(ax: Axes, labels: Sequence[str]) -> float:
    """Put the legend of the lines, which have these labels, between the title and the axes.

    Returns the points by which the title must rise.
    """
    room = _CHARACTERS_AN_INCH * ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
    column_width = max(map(len, labels)) + _CHARACTERS_A_KEY
    n_columns = max(int(room / column_width), 1)
    ax.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=n_columns, frameon=False, fontsize="small", borderaxespad=0
    )
    return _POINTS_A_LEGEND_ROW * math.ceil(len(labels) / n_columns)


def legend_below(
    ax: Axes, handles: Sequence[Artist], labels: Sequence[str], *, centre: float = 0.5, **options: Any
) -> None:
    """Hang a legend under the axes, around a `centre` that is a share of their width. `options` go to `Axes.legend`."""
    ax.legend(handles, labels, loc="upper center", bbox_to_anchor=(centre, 0), frameon=False, **options)


def tidy(ax: Axes, grid: Any) -> None:
    """Draw a faint grid for the axis "x", "y" or "both", and hide the frame's top and right."""
    ax.grid(axis=grid, color=GRID)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def _without_drawn_marks(label: str, motif: Drawing | None) -> str:
    """A label that is too long loses the types of its edges, and then those of its nodes, which its drawing shows."""
    for marks in (r" \[.*\]", r" \(.*\)") if motif is not None and (motif.demands or motif.types) else ():
        if len(label) > 2 * _LONGEST_LINE:
            label = re.sub(marks, "", label)
    return label


def _explained_key(ax: Axes, pictures: Sequence[Picture]) -> Key:
    """How the pictures show their types and signs, for which a legend is added."""
    key = Key.of(motif for _, motif in pictures)
    key.add_legend(ax, directed=any(motif.directed for _, motif in pictures if motif is not None))
    return key


def label_rows(ax: Axes, pictures: Sequence[Picture], places: Sequence[float] | None = None) -> None:
    """Name the motifs on the vertical axis, each with its drawing. By default they stand at 0, 1, ..."""
    if places is None:
        places = range(len(pictures))
    ax.set_yticks(places, [on_two_lines(_without_drawn_marks(*picture)) for picture in pictures])
    ax.tick_params(axis="y", length=0, pad=ICON_POINTS + 2 * GAP_POINTS)
    to_the_left = (-ICON_POINTS / 2 - GAP_POINTS, 0)
    key = _explained_key(ax, pictures)
    for place, (_, motif) in zip(places, pictures, strict=True):
        if motif is not None:
            add_icon(ax, motif, at=(0, place), coordinates=ax.get_yaxis_transform(), offset=to_the_left, key=key)


def label_columns(ax: Axes, pictures: Sequence[Picture]) -> None:
    """Name the motifs on the horizontal axis, each with its drawing. Names that would not fit side by side slant."""
    names = [label.removesuffix(WARNED) for label, _ in pictures]
    longest = max(map(len, names))
    must_slant = longest > 4 and len(pictures) * min(longest, _LONGEST_LINE) > _CHARACTERS_SIDE_BY_SIDE
    text_options: dict[str, Any] = {"fontsize": "small" if longest > _LONGEST_LINE else "medium"}
    if must_slant:
        text_options |= SLANT
    dagger = WARNED if must_slant else "\n" + WARNED.strip()  # names that stand side by side have no room for it
    labels = [
        on_two_lines(name) + (dagger if label.endswith(WARNED) else "")
        for name, (label, _) in zip(names, pictures, strict=True)
    ]
    ax.set_xticks(range(len(pictures)), labels, **text_options)
    ax.tick_params(axis="x", length=0, pad=ICON_POINTS + 2 * GAP_POINTS)
    below = (0, -ICON_POINTS / 2 - GAP_POINTS)
    key = _explained_key(ax, pictures)
    for place, (_, motif) in enumerate(pictures):
        if motif is not None:
            add_icon(ax, motif, at=(place, 0), coordinates=ax.get_xaxis_transform(), offset=below, key=key)
