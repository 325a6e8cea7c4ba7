"""Finds the `Parts` of a table in its first rows.

Words are easy to tell from the body. Most of the rules here are for labels that are numbers themselves. A *line* is
a row or a column, and evidence is *telling* if it would seldom come about by chance.
"""

import dataclasses
import itertools

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.building.matrices import are_placeholders
from netmoments.readers.cells.ids import as_integer, spelling
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.words import REMARKS
from netmoments.readers.reading import Reading
from netmoments.readers.tables import border, end_names, names
from netmoments.readers.tables.matrix_cells import BLANK, counts_up, is_lower_triangle, trimmed, value_reader
from netmoments.readers.tables.parts import Parts, are_distinct, are_same_nodes, is_corner_and_numbers

_MOST_HEADER_ROWS = 4
_FEWEST_TELLING = 5  # so many counts seldom all differ, and hardly ever rise, by chance


def find(head: list[list[str]], n_rows: int, reading: Reading) -> Parts:
    """The parts of a table of `n_rows` rows, of which `head` are the first.

    Words settle the header and the body first. Then a row or columns of numbers may turn out to be labels too.
    """
    head = _with_corner(head, reading)
    width = max(map(len, head))
    value_of = value_reader(reading)
    rows = [row + [""] * (width - len(row)) for row in head]
    values = [list(map(value_of, row)) for row in rows]
    is_text = np.array([[value is None for value in row] for row in values])
    numbers = np.array(values, float)
    is_number = np.isfinite(numbers) & (numbers != BLANK)
    body = _body(rows[0], is_text, is_number)
    n_header = _count_header_rows(is_text[:, body], is_number[:, body], reading)
    parts = Parts(
        header=rows[:n_header],
        rows=rows[n_header:],
        n_rows=n_rows - n_header,
        body=body,
        values=numbers[n_header:, body],
        widths=[],
        is_two_mode=bool(reading.two_mode),
    )
    if reading.header is None and _has_numbers_for_header(parts, reading) and not _starts_with_a_node(parts, reading):
        parts = _with_next_row_in_header(parts)
    if _is_name_of_the_index_next(parts):
        parts = _with_next_row_in_header(parts)
    while _has_numbers_for_labels(parts, reading):
        parts.body = slice(parts.body.start + 1, body.stop)
        parts.values = parts.values[:, 1:]
    parts.widths = [len(row[parts.body]) for row in head[len(parts.header) :]]
    return parts


def _with_corner(head: list[list[str]], reading: Reading) -> list[list[str]]:
    """Put back the cell above the labels of the rows, which R leaves out: `a, b` above `a, 0, 1`."""
    top = trimmed(head[0])
    widths = {len(trimmed(row)) for row in head[1:]}
    if reading.header is False or not widths or not are_distinct(top):
        return head
    is_text = as_number(top[-1]) is None
    written_widths = {len(row) for row in head[1:]}  # with any blank cells at their ends
    has_even_rows = 1 in (len(widths), len(written_widths)) and len(head) > 2
    is_one_short = len(head[0]) + 1 == max(widths) and (is_text or has_even_rows)
    labels_the_rows = len(head) > 3 and [row[0] for row in head[1:]] == top[: len(head) - 1]
    is_one_short |= labels_the_rows and written_widths == {len(head[0]) + 1}  # even if the last column is empty
    starts_with_first_label = is_text and top[0] == head[1][0] and len(top) > 2
    return [["", *top], *head[1:]] if is_one_short or starts_with_first_label else head


def _body(top: list[str], is_text: Array, is_number: Array) -> slice:
    """The longest run of columns of values, widened over any that hold a few stray words."""
    lower = slice(min(len(is_text) // 2, _MOST_HEADER_ROWS), None)  # the rows below any header
    of_text = is_text[lower].sum(axis=0) > is_number[lower].sum(axis=0)
    of_text |= np.array([names.matches(REMARKS, name) for name in top])
    runs = [list(run) for text, run in itertools.groupby(range(len(top)), of_text.__getitem__) if not text]
    if not runs:
        return slice(len(top), len(top))
    longest = max(reversed(runs), key=len)
    # A column that is mostly words is a wall. Runs with the same number of walls to their left have none between them.
    walls = np.cumsum(of_text & (is_text[lower].mean(axis=0) > 0.5))
    kept = [run for run in runs if run is longest or (walls[run[0]] == walls[longest[0]] and is_number[:, run].any())]
    return slice(kept[0][0], kept[-1][-1] + 1)


def _count_header_rows(is_text: Array, is_number: Array, reading: Reading) -> int:
    """The first rows that have words above the body, and any between them that have nothing there."""
    if reading.header is False:
        return 0
    first_rows = slice(min(_MOST_HEADER_ROWS, len(is_text) - 1))
    n_words = is_text[first_rows].sum(axis=1)
    n_numbers = is_number[first_rows].sum(axis=1)
    is_first = np.arange(n_words.size) == 0
    is_header = (n_words > 0) & ((n_words >= n_numbers) | is_first)
    has_names_second = is_header[1:2].any() and n_words[1] > max(n_numbers[1], 1)
    if has_names_second:  # then numbers above those names belong to the header too
        is_header[0] = True
    above_data = np.logical_and.accumulate(is_header | (n_numbers == 0))
    count = int(np.flatnonzero(is_header & above_data).max(initial=-1)) + 1
    return max(count, reading.header or 0)


def _with_next_row_in_header(parts: Parts) -> Parts:
    header = [*parts.header, parts.rows[0]]
    return dataclasses.replace(
        parts, header=header, rows=parts.rows[1:], n_rows=parts.n_rows - 1, values=parts.values[1:]
    )


def _is_name_of_the_index_next(parts: Parts) -> bool:
    """Under several header rows, pandas adds one that holds only the name of the index."""
    if not parts.header or len(parts.rows) < 2 or any(parts.rows[0][max(parts.body.start, 1) :]):
        return False
    name = parts.rows[0][0]
    if as_number(name) is not None or any(name in row[1:] for row in parts.header if name):
        return False  # the label of a node without ties
    if len(parts.header) == 1:  # the row above it, with the name of the values, was taken for a title
        return end_names.are_twins(name, parts.header[0][0])
    are_others_full = bool((np.isfinite(parts.values[1:]) & (parts.values[1:] != BLANK)).all())
    return are_others_full or len(set(parts.header[0][parts.body]) - {""}) == 1


def _could_be_labels(line: Array, rest: Array) -> tuple[bool, bool]:
    """Whether a line holds distinct whole numbers, and whether it is also unlike data, such as the `rest`."""
    if line.size > 3:  # a margin at either end may have no label
        start = 0 if line[0] > BLANK else 1
        stop = line.size if line[-1] > BLANK else line.size - 1
        line = line[start:stop]
    if line.size < 2 or np.unique(line).size < line.size or not (line == np.abs(line.round())).all():
        return False, False
    largest = np.nanmax(rest, initial=0)
    is_a_count = line.size > 2 and counts_up(line)  # 1, 2, 3
    stands_out = line.size > 2 and (largest <= 1 or line.min() > 10 * largest)  # 204, 101, 317 beside small counts
    rises = line.size >= _FEWEST_TELLING and bool((np.diff(line) > 0).all()) and line[0] > 0  # 2, 3, 5, 8, 9
    return True, is_a_count or stands_out or rises


def _are_plainly_labels(line: Array, rest: Array) -> bool:
    """Stricter than a telling line, as counts rise too where a table was sorted by them."""
    numbers = line[np.isfinite(line) & (line > BLANK)]
    largest = np.nanmax(rest, initial=0)
    is_long_beside_gaps = numbers.size > 2 * _FEWEST_TELLING and np.mean(rest > 0) < 0.5
    return bool(counts_up(numbers) or numbers.min() > 2 * largest or is_long_beside_gaps)


def _names_each(header: list[str]) -> bool:
    """Whether a header row has a label for each column, rather than for groups of them. Margins may have none."""
    labels = [cell for cell in header if cell]
    return are_distinct(labels) and len(labels) >= max(len(header) - 2, len(header) / 2)


def _has_numbers_for_header(parts: Parts, reading: Reading) -> bool:
    """Whether the first row under any header of words holds the columns' labels, as `, 101, 102, 103` does."""
    if len(parts.rows) < 3:
        return False
    top = trimmed(parts.rows[0])
    if len(top) < 2 or any(_names_each(row[parts.body]) for row in parts.header):
        return False
    is_above_numbers = as_number(parts.rows[1][0]) is not None or not any(parts.rows[1][1:])  # or the index's name
    if parts.header and is_corner_and_numbers(top) and is_above_numbers:
        return True
    start = parts.body.start
    first_column = [row[0] for row in parts.rows[1:]]
    has_empty_corner = not top[0] and len(top) > 2
    if has_empty_corner and are_distinct(top[max(start, 1) :]) and are_distinct(first_column):
        return True
    if _has_an_empty_corner_of_two(top, parts.rows[1:]):
        return True
    if start and names.is_series([top[0], first_column[0]]):  # `site1` above `site2` labels a row of data
        return False

    has_corner_in_body = not start and (as_number(top[0]) is None or are_same_nodes(top[1:], first_column))
    line = parts.values[0, int(has_corner_in_body) : len(top) - start]
    if reading.two_mode:
        return _heads_two_modes(line, parts, has_corner_in_body)
    return _heads_one_mode(line, parts)


def _has_an_empty_corner_of_two(top: list[str], rows: list[list[str]]) -> bool:
    """Whether two empty cells stand above row numbers and then labels, as when a labelled matrix is saved again."""
    if any(top[:2]) or len(top) < 4 or not are_distinct(top[2:]):
        return False
    return are_placeholders([row[0] for row in rows]) and are_distinct([row[1] for row in rows])


def _heads_one_mode(line: Array, parts: Parts) -> bool:
    """Whether the numbers of the first row, its `line`, could be labels above a square or a triangle."""
    # A triangle without its diagonal starts with a blank row, which is not among the rows.
    has_a_row_each = parts.n_rows == len(trimmed(parts.rows[0]))
    heads_a_triangle = not parts.body.start and has_a_row_each and is_lower_triangle(parts.values[1:])
    if heads_a_triangle and _could_be_labels(parts.values[0], parts.values[1:])[0]:
        return True
    is_possible, is_telling = _could_be_labels(line, parts.values[1:, 1:])
    leaves_a_square = line.size > 2 and parts.n_rows - line.size == 1
    return is_possible and leaves_a_square and (is_telling or line.size >= _FEWEST_TELLING)


def _heads_two_modes(line: Array, parts: Parts, has_corner_in_body: bool) -> bool:
    """An incidence matrix may have any shape, so only the numbers can tell. A guess is kept as the parts' `doubt`."""
    is_possible, is_telling = _could_be_labels(line, parts.values[1:, 1:])
    if is_possible and not is_telling and not parts.header and _has_no_gap(line, parts):
        parts.doubt = "The first row is taken as the labels of the columns, as its numbers all differ and none is 0."
        return True
    # Three numbers above many rows may be the first of an edge list, unless those rows are all marks.
    if not is_telling or (line.size <= 3 and parts.n_rows > 3 * line.size and np.nanmax(parts.values[1:]) > 1):
        return False
    has_only_numbers = not (parts.header or parts.body.start or has_corner_in_body)
    if has_only_numbers and not _are_plainly_labels(line, parts.values[1:]):
        parts.doubt = (
            "The first row is taken as the labels of the columns, as its numbers all differ. Give header=True if that "
            "is right, and header=False if it is a node's ties."
        )
    return True


def _starts_with_a_node(parts: Parts, reading: Reading) -> bool:
    """Whether a first row and column that could be labels are rather the ties of a node, in a table without words."""
    if reading.two_mode or parts.header or parts.body.start or not border.is_in_question(parts.values, parts.n_rows):
        return False
    _, is_telling = _could_be_labels(parts.values[0, 1:], parts.values[1:, 1:])
    are_labels, parts.doubt = border.judge(parts.values, is_telling)
    return not are_labels


def _has_no_gap(line: Array, parts: Parts) -> bool:
    """Whether a long line beside a label is full, in a table that is mostly gaps."""
    is_full = bool(parts.body.start and line.size > _FEWEST_TELLING and (line > 0).all())
    return is_full and bool(np.mean(parts.values[1:] > 0) < 0.5)


def _has_numbers_for_labels(parts: Parts, reading: Reading) -> bool:
    """Whether the first column of the body holds the rows' labels, such as the numbers of pupils."""
    start = parts.body.start
    height, width = parts.values.shape
    cells = [row[start] for row in parts.rows] if width > 1 else []
    if height < 2 or not cells or not are_distinct(cells[1:-1]):
        return False
    headings = next((row for row in reversed(parts.header) if any(row[1:])), None)
    heading = headings[start] if headings else None
    column_labels = trimmed(headings[parts.body]) if headings else []
    if not start and not reading.two_mode and _is_triangle_without_labels(cells, column_labels, parts):
        return False
    if not start:
        is_under_a_corner = heading == "" or parts.has_numbered_columns
        matches_the_header = are_same_nodes(cells, column_labels[1:]) and heading not in cells
        if is_under_a_corner or matches_the_header:
            return True
    elif start == 1 and headings and _has_an_empty_corner_of_two(trimmed(headings), parts.rows):
        return True
    elif heading and _heads_a_node(heading, column_labels[1:], parts):
        return False
    is_possible, is_telling = _could_be_labels(parts.values[:, 0], parts.values[:, 1:])
    if heading and _stands_out_from(heading, column_labels[1:]) and (is_possible or parts.has_numbered_columns):
        is_first_or_second = not start or (start == 1 and are_placeholders([row[0] for row in parts.rows]))
        if is_first_or_second and not names.matches(names.ATTRIBUTE, heading):
            return True
    is_headed_as_labels = heading is not None and names.names_labels(heading)  # such as `id`, or a blank
    if is_possible and is_headed_as_labels and (heading or is_telling):
        return True
    if reading.two_mode:
        return _labels_two_modes(cells, heading, parts)
    return _labels_one_mode(cells, heading, len(column_labels) or width, parts)


def _labels_one_mode(cells: list[str], heading: str | None, n_columns: int, parts: Parts) -> bool:
    """Whether the first column of the body, with these `cells`, could be labels beside a square."""
    is_possible, is_telling = _could_be_labels(parts.values[:, 0], parts.values[:, 1:])
    leaves_a_square = n_columns - parts.n_rows == 1 and len(cells) > 2
    is_long_and_headed = heading is not None and len(cells) >= _FEWEST_TELLING
    if not (is_possible and leaves_a_square and (is_telling or is_long_and_headed)):
        return False
    if parts.body.start and heading and not names.matches(names.ATTRIBUTE, heading):
        # Beside other labels, it may be a node that receives ties and sends none.
        if parts.axes.are_ends:
            return False
        if not are_placeholders(cells):
            parts.doubt = (
                f"The column {quoted(heading)} is left out, as no row has that label. If it is a node, add its row."
            )
    return True


def _labels_two_modes(cells: list[str], heading: str | None, parts: Parts) -> bool:
    """As `_heads_two_modes`, for the first column of the body."""
    height, width = parts.values.shape
    if height < _FEWEST_TELLING or (heading is None and width <= names.WIDEST_PLAIN_EDGE_LIST):
        return False
    is_possible, is_telling = _could_be_labels(parts.values[:, 0], parts.values[:, 1:])
    if parts.body.start or not is_possible:
        return are_placeholders(cells)
    is_likely = heading is not None and "0" not in cells
    is_plain = is_telling and _are_plainly_labels(parts.values[:, 0], parts.values[:, 1:])
    if (is_likely or is_telling) and not is_plain:
        parts.doubt = (
            "The first column is taken as the labels of the rows, as its numbers all differ. Head it 'id' if that is "
            "right, and put a column of labels before it if not."
        )
    return is_telling or is_likely


def _is_triangle_without_labels(cells: list[str], headings: list[str], parts: Parts) -> bool:
    """Whether the first column, with these `cells`, begins a triangle that has labels only above it."""
    if len(headings) < 3 or not headings[0] or not is_lower_triangle(parts.values):
        return False
    has_a_corner = parts.has_numbered_columns or names.names_labels(headings[0]) or cells[:3] == headings[1:4]
    return not has_a_corner and not _stands_out_from(headings[0], headings[1:])


def _heads_a_node(heading: str, later_headings: list[str], parts: Parts) -> bool:
    """Whether a column beside the rows' labels is one of values, as its heading is such a label or like the next."""
    is_a_row = any(spelling(heading) in map(spelling, row[: parts.body.start]) for row in parts.rows)
    pair = [heading, *later_headings[:1]]
    return is_a_row or names.is_series(pair) or all(as_number(cell) is not None for cell in pair)


def _stands_out_from(heading: str, later_headings: list[str]) -> bool:
    """Whether it is a word, and the next headings are numbers or a series such as `n_1, n_2, n_4`."""
    following = later_headings[:3]
    are_numbers = len(following) > 1 and all(as_integer(cell) is not None for cell in following)
    is_another_series = (
        len(following) == 3 and names.is_series(following) and not names.is_series([heading, *following])
    )
    return as_number(heading) is None and (are_numbers or is_another_series)
