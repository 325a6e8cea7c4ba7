"""The parts that a table would have as a matrix: header rows, label columns, the body, and notes beside it.

    ,    Ann, Bob, remarks      the header, which starts with an empty *corner*
    Ann, 0,   1,   new          a label, two cells of the *body*, and a note
    Bob, 1,   0,

`part_search` finds them.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any

from netmoments._types import Array
from netmoments.readers.building.matrices import are_placeholders, as_r_name
from netmoments.readers.cells.ids import as_integer
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.nodes.headings import Heading, heading_of
from netmoments.readers.tables import names
from netmoments.readers.tables.axes import Axes, of_corner
from netmoments.readers.tables.matrix_cells import trimmed


@dataclasses.dataclass
class Parts:
    """Found in a table's first rows. The columns outside the `body` hold labels or notes."""

    header: list[list[str]]
    rows: list[list[str]]  # the first of those below the header, padded to one width
    n_rows: int  # below the header; not counted far beyond the number of columns
    body: slice
    values: Array  # of the body in those rows
    widths: list[int]  # of the body in each, as it was written
    is_two_mode: bool = False
    doubt: str | None = None  # a guess that must be warned of, if the table is read as a matrix

    def beside(self, row: Sequence[Any]) -> list[Any]:
        """The cells of a row that are outside the body."""
        return [*row[: self.body.start], *row[self.body.stop :]]

    @property
    def axes(self) -> Axes:
        """The names in the corner. pandas puts that of the rows on a line of its own, below that of the columns."""
        if not self.body.start:
            return Axes()
        has_two_lines = len(self.header) > 1 and not any(self.header[-1][self.body])
        return of_corner([row[self.body.start - 1] for row in self.header[-2 if has_two_lines else -1 :]])

    @property
    def has_numbered_columns(self) -> bool:
        """Whether a header row is one such as `pre, 3, 4, 7`, which no edge list has."""
        return any(map(is_corner_and_numbers, self.header))

    def labels(self, beside: Sequence[Sequence[Any]]) -> tuple[list[Any] | None, list[Any] | None]:
        """Those of the rows, given the cells `beside` the body in each; and those of the columns."""
        above = [row[self.body] for row in self.header]
        side_columns = list(zip(*beside, strict=True))
        on_the_left = side_columns[: self.body.start]
        on_the_right = [column for column in side_columns[self.body.start :] if are_distinct(column)]
        to_match = list(above)
        if len(above) > 1:  # a label may be spread over several header rows
            to_match.append([" ".join(filter(None, cells)) for cells in zip(*above, strict=True)])
        if self._has_row_numbers_before_ids(on_the_left):
            on_the_left = on_the_left[1:]
        of_rows = self._ids_beside_row_numbers(on_the_left) or _best_labels(on_the_left or on_the_right, to_match)
        return of_rows, _best_labels(above, [of_rows or ()], prefers_last=True)

    def _has_row_numbers_before_ids(self, on_the_left: Sequence[Sequence[Any]]) -> bool:
        """The rows of two modes have no match among the columns, so any labels that all differ outrank row numbers."""
        if not self.is_two_mode or not self.header or len(on_the_left) < 2:
            return False
        first, *headings = self.header[-1][: len(on_the_left)]
        are_row_numbers = heading_of(first) is Heading.ROW_NUMBER and all(
            str(cell).isdecimal() for cell in on_the_left[0]
        )
        return are_row_numbers and any(
            are_distinct(column) and not names.matches(names.ATTRIBUTE, heading)
            for heading, column in zip(headings, on_the_left[1:], strict=True)
        )

    def _ids_beside_row_numbers(self, on_the_left: Sequence[Sequence[Any]]) -> list[Any] | None:
        """R and pandas write row numbers before a column of ids. Those are the labels if they head the columns too."""
        if len(on_the_left) != 2 or not self.header or not are_placeholders(on_the_left[0]):
            return None
        first, heading = self.header[-1][:2]
        is_a_rank = heading_of(heading) is Heading.RANK
        if heading_of(first) is not Heading.ROW_NUMBER or is_a_rank:
            return None
        are_ids = self.axes.are_ends or are_same_nodes(on_the_left[1], self.header[-1][self.body])
        return list(on_the_left[1]) if are_ids else None


def are_distinct(cells: Sequence[Any]) -> bool:
    """Whether the cells all differ, and none is blank."""
    return len(set(cells) - {""}) == len(cells)


def are_same_nodes(ours: Sequence[Any], theirs: Sequence[Any]) -> bool:
    """Whether most of the shorter list of labels is in the other."""
    first, second = ({as_r_name(label).casefold() for label in side if label != ""} for side in (ours, theirs))
    return len(first & second) > max(min(len(ours), len(theirs)) / 2, 1)


def _best_labels(
    options: Sequence[Sequence[Any]], other_side: Sequence[Sequence[Any]], prefers_last: bool = False
) -> list[Any] | None:
    """Of several lines of labels, the one that the other side shares, else the most varied, else one of words."""

    def merit(line: Sequence[Any]) -> tuple[bool, int, bool]:
        is_shared = any(are_same_nodes(line, other) and not are_placeholders(other) for other in other_side)
        return is_shared, len(set(line) - {""}), as_number(str(line[0])) is None

    if not options or not options[0]:
        return None
    best = max(reversed(options) if prefers_last else options, key=merit)
    joined = [" ".join(filter(None, map(str, cells))) for cells in zip(*options, strict=True)]
    is_shared_whole = any(set(joined) == set(other) for other in other_side)
    has_repeats = len(set(best) - {""}) < len(best) - best.count("")
    if has_repeats and (is_shared_whole or not merit(best)[0]):
        return joined  # such as a genus and a species
    return [whole if label == "" else label for label, whole in zip(best, joined, strict=True)]


def is_corner_and_numbers(row: list[str]) -> bool:
    """Whether one word stands before whole numbers that all differ. Row numbers may come first, and a margin last."""
    has_row_numbers = heading_of(row[0]) is Heading.ROW_NUMBER and len(row) > 1 and as_number(row[1]) is None
    corner, *labels = trimmed(row[has_row_numbers:]) or [""]
    if labels and (names.SUMMARY.search(labels[-1]) or names.matches(names.PERHAPS_SUMMARY, labels[-1])):
        labels.pop()
    are_whole = all(as_integer(label) is not None for label in labels)
    return bool(corner) and as_number(corner) is None and len(labels) > 1 and are_whole and are_distinct(labels)
