"""Finds the margins of a matrix: rows and columns that sum up the others, and so are no nodes.

A *line* is a row or a column, and `lines` is the matrix or its transpose, so that one rule serves both. A sure margin
is left out with a note. A line that only looks like one stays a node, with a warning.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names

_PANDAS_MARGIN = "All"
_AXES = ("row", "column")
_FEWEST_TELLING = 4  # so many cells do not all equal the sums by chance
_MANY_CELLS = 8  # nor do so many equal the means or the numbers of ties
_ROUNDING = 0.0051  # of numbers that are shown with two decimals, or with three digits
_FAR_ABOVE = 5  # times the median of the other ties
_MOST_NAMED = 6  # in a message
_USUAL = 0.8  # the share of the lines that set the kind of a table's numbers


def without_margins(values: Array, labels: Sequence[Sequence[Any] | None], reading: Reading) -> list[list[int]]:
    """The rows and the columns that are nodes. A cell without a value is NaN."""
    titles = [list(map(str, side or [""] * size)) for side, size in zip(labels, values.shape, strict=True)]
    kept = [list(range(size)) for size in values.shape]
    dropped: list[str] = []
    doubtful: list[str] = []  # among those

    def lines(axis: int) -> Array:
        left = values[np.ix_(*kept)] if dropped else values
        return left.T if axis else left

    def kept_titles(axis: int) -> list[str]:
        return [titles[axis][place] for place in kept[axis]]

    def title(axis: int, place: int) -> str:
        return f"{_AXES[axis]} {quoted(titles[axis][place]) if titles[axis][place] else place + 1}"

    for axis in (0, 1, 0):  # the rows again, as a column of totals may have hidden a row of them
        while (margin := _margin(lines(axis), kept_titles(axis))) is not None:
            if _may_agree_by_chance(lines(axis), margin, kept_titles(axis)[margin]):
                doubtful.append(title(axis, kept[axis][margin]))
            place = kept[axis].pop(margin)
            dropped.append(title(axis, place))
    spoils_a_square = not reading.two_mode and values.shape[0] == values.shape[1] and len(kept[0]) != len(kept[1])
    if spoils_a_square:
        kept = [list(range(size)) for size in values.shape]
        dropped = []
    if dropped:
        reading.note(f"totals and other summaries are no nodes, and are left out: {', '.join(dropped)}")
    if dropped and doubtful:
        reading.warn(
            f"The {doubtful[0]} is left out, as it equals a summary of the others, but that may be chance. If it is a "
            "node, move it away from the table's edge."
        )
    for axis in (0, 1):
        doubted = _doubtful_lines(functools.partial(lines, axis), kept_titles(axis), reading)
        if doubted:
            place = kept[axis][doubted[0]]
            is_top_row = axis == 0 and place == 0
            reading.warn(
                f"The {title(axis, place)} is read as a node, but looks like a summary, an attribute or a line "
                "of labels. If it is one, remove it" + (", or give header=True." if is_top_row else ".")
            )
    return kept


def _doubtful_lines(lines: Callable[[], Array], titles: list[str], reading: Reading) -> list[int]:
    """Those that may be no nodes. `lines()` may copy the matrix, and so is called only where it is needed."""
    doubted = [place for place, title in enumerate(titles) if names.SUMMARY.search(title)]
    if reading.two_mode:
        doubted += _unlike_the_rest(lines())
    if len(titles) > 2:
        for end in (0, len(titles) - 1):
            if reading.two_mode and names.matches(names.ATTRIBUTE, titles[end]):  # such as `age`
                doubted.append(end)
            if names.matches(names.PERHAPS_SUMMARY, titles[end]) and _covers(lines()[end], lines()):  # such as `n`
                doubted.append(end)
    return doubted


def _margin(lines: Array, titles: list[str]) -> int | None:
    """The place of one margin, or None. It is first or last, or has a name such as `Total`, or perhaps `degree`.

    A margin is known by its name if it has a value wherever another line has, and otherwise by its numbers.
    """
    if len(lines) < 3:
        return None
    named = [place for place, title in enumerate(titles) if names.SUMMARY.search(title) or names.NO_LABEL.match(title)]
    perhaps = [place for place, title in enumerate(titles) if names.matches(names.PERHAPS_SUMMARY, title)]
    for place in dict.fromkeys([*named, *perhaps, len(lines) - 1, 0]):
        line = lines[place]
        rest = _without(lines, place)
        is_named = place in named or (titles[place] == _PANDAS_MARGIN and place == len(lines) - 1)
        if (is_named and _covers(line, rest)) or names.NO_LABEL.fullmatch(titles[place]):
            return place
        if place in named and any(_sums_a_run(line, side) for side in (rest[:place][::-1], rest[place:])):
            return place
        if _sums_up(line, rest, is_named=place in perhaps) or (place in perhaps and _towers_over(line, rest)):
            return place
    return None


def _may_agree_by_chance(lines: Array, place: int, title: str) -> bool:
    """Whether a margin without such a name has a few whole numbers that are no greater than others, as ratings do."""
    if names.SUMMARY.search(title) or names.NO_LABEL.match(title) or names.matches(names.PERHAPS_SUMMARY, title):
        return False
    line = np.nan_to_num(lines[place])
    has_few_values = line.size < _MANY_CELLS or np.unique(line).size == 1
    return has_few_values and not (line % 1).any() and bool(line.max() <= _without(lines, place).max() + 1)


def _without(lines: Array, place: int) -> Array:
    """The other lines, with 0 for NaN. They are copied only if they must be."""
    if place == 0:
        rest = lines[1:]
    elif place == len(lines) - 1:
        rest = lines[:-1]
    else:
        rest = np.delete(lines, place, axis=0)
    return rest if np.isfinite(rest).all() else np.nan_to_num(rest)


def _covers(line: Array, rest: Array) -> bool:
    """Whether the line is other than 0 wherever some other line has a value, as a total must be."""
    return bool(((line != 0) | ~np.nan_to_num(rest).any(axis=0)).all())


def _sums_a_run(line: Array, neighbours: Array) -> bool:
    """Whether the line is a subtotal: the sum of the first few of its `neighbours` on one side, nearest first."""
    agrees = np.isclose(neighbours.cumsum(axis=0), np.nan_to_num(line), rtol=_ROUNDING / 2, atol=_ROUNDING)
    return bool(agrees.all(axis=1).any())


def _sums_up(line: Array, rest: Array, is_named: bool) -> bool:
    """Whether the line holds the others' sums, numbers of ties or means. A name such as `n` lowers the bar."""
    totals = rest.sum(axis=0)
    largest = rest.max(axis=0)
    for summary in (totals, np.count_nonzero(rest, axis=0), totals / len(rest)):
        agrees = np.isclose(line, summary, rtol=_ROUNDING / 2, atol=_ROUNDING)
        agrees_but_for_a_corner = agrees[1:].all() or agrees[:-1].all()
        # Where a sum has just one term, any node that is tied to all others may equal it.
        is_more_than_a_hub = (agrees & (summary != largest)).sum() > (0 if is_named else 1)
        n_telling = np.count_nonzero(agrees & (summary > 2 * _ROUNDING))  # zeros agree too easily
        if is_named:
            n_needed = 2
        elif agrees.all():
            n_needed = _FEWEST_TELLING
        else:
            n_needed = _FEWEST_TELLING + 1
        if agrees_but_for_a_corner and is_more_than_a_hub and n_telling >= n_needed:
            return is_named or not _is_like_the_rest(line, rest)
    return False


def _is_like_the_rest(line: Array, rest: Array) -> bool:
    """Where the lines are all nearly alike, each is near the others' mean, and that is no sign of a margin."""
    columns = np.flatnonzero(np.abs(line) > 2 * _ROUNDING)
    return bool(np.isclose(rest[:, columns], line[columns], rtol=_ROUNDING, atol=2 * _ROUNDING).mean() > _USUAL)


def _towers_over(line: Array, rest: Array) -> bool:
    """Whether the line is nowhere below another line, and mostly above them all."""
    largest = rest.max(axis=0)
    return line.size > _FEWEST_TELLING and not (line < largest).any() and bool(np.mean(line > largest) > 0.5)


def _unlike_the_rest(lines: Array) -> list[int]:
    """In a table with gaps, lines that have none, and whose numbers are of another kind or far larger."""
    lines = np.nan_to_num(lines)
    if len(lines) < 3 or lines.shape[1] <= _FEWEST_TELLING or np.mean(lines != 0) > _USUAL:
        return []
    kinds = (lines > 1).any(axis=1).astype(int) + 2 * (lines % 1).any(axis=1)  # marks, counts, or real numbers
    usual = np.quantile(kinds, _USUAL, method="lower")
    ends = (0, len(lines) - 1)
    return [
        place
        for place in np.flatnonzero(lines.all(axis=1)).tolist()
        if kinds[place] > usual or (place in ends and _stands_out(lines[place], np.delete(lines, place, axis=0)))
    ]


def _stands_out(line: Array, rest: Array) -> bool:
    """Whether a full line is far above the other ties, or far fuller than any other line."""
    is_large = np.median(line) > _FAR_ABOVE * np.median(rest[rest != 0] if rest.any() else line)
    return _towers_over(line, rest) or bool(
        np.mean(rest != 0) < 0.5 and (is_large or np.unique(line).size == line.size)
    )


def doubt_blank_rows(is_blank: Array, labels: Sequence[Any], reading: Reading) -> None:
    """Where blanks stand for 0, a heading or a note looks like a node without ties."""
    places = np.flatnonzero(is_blank.all(axis=1)).tolist()
    if not places or is_blank.shape[1] < _FEWEST_TELLING:
        return
    named = ", ".join(quoted(labels[place]) for place in places[:_MOST_NAMED])
    if len(places) > _MOST_NAMED:
        named += ", ..."
    is_heading = any(str(labels[place]).isupper() for place in places) and not str(labels[-1]).isupper()
    if is_heading or places[0] == 0 or places[-1] == len(labels) - 1:
        reading.warn(f"Rows with nothing but a label are nodes without ties: {named}. Remove any heading or note.")
    else:
        reading.note(f"rows with nothing but a label are nodes without ties: {named}")
