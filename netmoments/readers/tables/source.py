"""The one way from a file to rows of cells, for tables of edges, of nodes and of subjects alike."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

from netmoments._text import plural, quoted
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.reading import Reading
from netmoments.readers.tables.names import has_same_headings, named_ends
from netmoments.readers.tables.text import Row

HEAD_ROWS = 60
_TELLING_LABELS = 3
MOST_TITLE_ROWS = 10
RowSource = Callable[[], Iterator[Row]]  # each call walks a table's rows from the top


class Trimmed(NamedTuple):
    """A table without its titles, its blank rows, and the empty columns to its left."""

    head: list[Row]  # the first few rows
    rows: RowSource


def head_of(rows: RowSource) -> list[Row]:
    """The first rows that are not blank, from which the table's layout is guessed."""
    return list(itertools.islice((row for row in rows() if any(row.cells)), HEAD_ROWS))


def trimmed_table(all_rows: RowSource, head: list[Row], reading: Reading, n_titles: int | None = None) -> Trimmed:
    """Cut away what stands above the table and to its left. `head` is `head_of(all_rows)`.

    The rows of titles are found here, unless the caller knows their number.
    """
    if n_titles is None:
        n_titles = _count_titles(head, reading)
    if n_titles:
        reading.note(f"{plural(n_titles, 'title row')} skipped, from {quoted(' '.join(head[0].cells).strip())}")
        _doubt_the_last_title(head[n_titles - 1], head[n_titles], reading)
    head = head[n_titles:]
    first_line = head[0].line
    indent = _count_empty_columns(head)

    def rows() -> Iterator[Row]:
        for row in all_rows():
            if row.line >= first_line and any(row.cells):
                if indent and any(row.cells[:indent]):
                    raise ValueError(f"line {row.line} has a value to the left of the table; remove it")
                yield Row(row.line, row.cells[indent:]) if indent else row

    return Trimmed([Row(row.line, row.cells[indent:]) for row in head], rows)


def _doubt_the_last_title(title: Row, first: Row, reading: Reading) -> None:
    """Where blanks part the cells, a header is too short for rows whose names have two words, as a title would be."""
    is_like_a_header = 1 < len(title.cells) < len(first.cells) - 1 and all(title.cells)
    has_many_words = sum(bool(cell) and as_number(cell) is None for cell in first.cells) > len(title.cells)
    if is_like_a_header and has_many_words and first.line == title.line + 1 and not named_ends(first.cells):
        reading.warn(
            f"{quoted(' '.join(title.cells))} is skipped as a title, since the rows have more cells. If it is the "
            "header, and the names hold blanks, save the table with commas or tabs."
        )


def _count_empty_columns(head: list[Row]) -> int:
    """Those on the left, where a sheet's table does not start in column A."""
    count = min(map(_first_filled, head), default=0)
    is_square = len(head[0].cells) - 1 in (len(head), len(head) + 1)
    if count == 1 and is_square and _has_only_marks(head):
        return 0  # the blank first column of an upper triangle
    return count


def _first_filled(row: Row) -> int:
    return next(place for place, cell in enumerate(row.cells) if cell)


def _has_only_marks(rows: list[Row]) -> bool:
    return all(cell in ("", "0", "1") for row in rows for cell in row.cells)


def _count_titles(head: list[Row], reading: Reading) -> int:
    """How many rows of prose stand above the table."""
    if reading.header is not False:
        for place, row in enumerate(head[:MOST_TITLE_ROWS]):
            if _is_header_of_edges(row, head[place + 1 :]):
                return place
    return _count_rows_of_prose(head)


def _is_header_of_edges(row: Row, below: list[Row]) -> bool:
    """Whether it has names such as `source, target`, which recur below only in copies of itself."""
    ends = named_ends(row.cells)
    if not ends:
        return False
    later_cells = {cell for other in below if not has_same_headings(other.cells, row.cells) for cell in other.cells}
    return not any(row.cells[end] in later_cells for end in ends)


def _count_rows_of_prose(head: list[Row]) -> int:
    """A title is a row of words that does not fit the table's width, or is prose with a blank line under it."""
    count = 0
    for place, row in enumerate(head[: min(MOST_TITLE_ROWS, len(head) - 1)]):
        below = head[place + 1 :]
        words = [cell for cell in row.cells if cell]
        later_cells = {cell for other in below for cell in other.cells}
        is_mostly_numbers = 2 * sum(as_number(word) is not None for word in words) > len(words)
        is_short_row_of_nodes = len(words) < 3 and not later_cells.isdisjoint(words)
        if is_mostly_numbers or is_short_row_of_nodes or _heads_the_rows_below(words, below):
            break
        widths = [len(other.cells) for other in below]
        is_an_upper_triangle = len(widths) > 2 and widths == list(range(widths[0], widths[0] - len(widths), -1))
        width = widths[0] if is_an_upper_triangle else max(widths[-20:])
        # A blank line means nothing in a file that has one after every row.
        has_adjacent_rows = any(lower.line == upper.line + 1 for upper, lower in itertools.pairwise(below))
        is_set_apart = below[0].line > row.line + 1 and has_adjacent_rows
        is_misfit = len(words) == 1 or len(row.cells) > width + 1 or (len(row.cells) < width - 1 and width > 4)
        is_prose = " " in "".join(words) or words[0].endswith(":") or len(row.cells) not in (width, width - 1)
        fills_the_width = len(words) >= max(width - 1, 3)
        if is_misfit or (is_set_apart and is_prose and not set(words) <= later_cells):
            count = place + 1
        elif not is_prose or fills_the_width:
            break
    return count


def _heads_the_rows_below(words: list[str], below: list[Row]) -> bool:
    """Whether they begin with the labels of the next rows, as the header of a matrix does, whatever its width."""
    labels = [row.cells[_first_filled(row)] for row in below[:_TELLING_LABELS]]
    after_a_corner = words[1 : _TELLING_LABELS + 1]
    return len(set(labels)) == _TELLING_LABELS and labels in (words[:_TELLING_LABELS], after_a_corner)
