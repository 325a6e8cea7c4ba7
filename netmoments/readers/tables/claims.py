"""Decides whether a table is an edge list, a matrix, or rows of neighbours.

Each of these readings makes a *claim*: the share of the cells that it explains, from 0 to 1. A claim is worth less if
nothing but the table's shape speaks for it. The best claim must lead clearly, or else the user is asked to choose.

The *body* is the block of numbers that a matrix would have (see `parts`), and a *gap* is a cell of it that is 0 or
blank. The *ends* are the two columns that would hold an edge list's nodes, and a *loop* is a row with equal ends.
"""

from typing import NamedTuple

import numpy as np

from netmoments.readers.building.matrices import are_placeholders
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields.column import SampledColumn
from netmoments.readers.fields.names import WEIGHT
from netmoments.readers.nodes.headings import Heading, heading_of
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names
from netmoments.readers.tables.edges import columns, ends, evidence
from netmoments.readers.tables.edges.table import EdgeTable
from netmoments.readers.tables.end_names import Sureness
from netmoments.readers.tables.matrix import is_staircase
from netmoments.readers.tables.matrix_cells import BLANK, TICK
from netmoments.readers.tables.names import WIDEST_PLAIN_EDGE_LIST
from netmoments.readers.tables.parts import Parts, are_distinct, are_same_nodes

_UNSUPPORTED = 0.7  # what is left of a claim that only the table's shape speaks for
_CLEAR_LEAD = 0.8  # the most that the second claim may be of the first
_SOME, _MANY = 0.1, 0.2  # of the cells being zero, or of the rows being loops
_FAR_LARGER = 3  # times the usual greatest value of a column
_USUAL_EXTRAS = WIDEST_PLAIN_EDGE_LIST - 2  # columns of numbers that any edge list explains
_NEIGHBOURS = "a node and then its neighbours in each row (give format='adjlist', without any other columns)"


class Claim(NamedTuple):
    share: float
    remedy: str  # the reading in words, with the option that chooses it


def is_matrix(parts: Parts, table: EdgeTable, reading: Reading) -> bool:
    """False for an edge list. Rows of neighbours are refused, as is a table that two readings explain as well."""
    if _is_a_pivot(parts):
        return True
    body = _Body(parts, table, reading)
    neighbours = Claim(float(_lists_neighbours(table, reading)), _NEIGHBOURS)
    is_wide_without_numbers = not body.width and table.width > WIDEST_PLAIN_EDGE_LIST
    if is_wide_without_numbers and are_same_nodes((table.names or ())[1:], table.column(0).cells):
        raise ValueError(
            "the table has the same labels on both sides, but words in its cells; write the ties as 1 and 0"
        )
    if not neighbours.share and not body.may_be_matrix():
        return False
    guess = _Ends(table, body, reading)
    matrix = _of_matrix(body, guess, reading)
    edges = _of_edges(body, guess, table, reading)
    if neighbours.share:
        edges = edges._replace(share=2 / table.width)  # every column holds nodes, and an edge list would use two
    best, second, _ = sorted([edges, matrix, neighbours], key=lambda claim: -claim.share)
    if best is neighbours or second.share > _CLEAR_LEAD * best.share:
        raise ValueError(f"the table could be {best.remedy}, or {second.remedy}; say which")
    return best is matrix


def _is_a_pivot(parts: Parts) -> bool:
    """Whether the header has a name for the rows and then numbers, or names both axes, above one column of labels."""
    start = parts.body.start
    is_after_row_numbers = start == 2 and are_placeholders([row[0] for row in parts.rows])
    has_a_label_each = (start == 1 or is_after_row_numbers) and are_distinct([row[start - 1] for row in parts.rows])
    return has_a_label_each and (parts.has_numbered_columns or parts.axes.are_both_ends)


class _Body:
    """What speaks for a matrix, in the table's first rows. In `values` a tick is 1 and a blank is 0."""

    def __init__(self, parts: Parts, table: EdgeTable, reading: Reading) -> None:
        row_labels, column_labels = parts.labels([parts.beside(row) for row in parts.rows])
        n_filled = int(np.flatnonzero((parts.values != BLANK).any(axis=0)).max(initial=-1)) + 1
        self.start = parts.body.start  # which is also the number of columns of labels on the left
        self.width = max(n_filled, sum(map(bool, column_labels or ())))
        values = np.where(np.isfinite(parts.values), parts.values, np.nan)[:, : self.width]
        self.values = np.where(values <= TICK, values == TICK, values)
        self.is_binary = self.width > 0 and bool((np.isin(self.values, (0, 1)) | np.isnan(self.values)).all())
        # The second column holds an end in most edge lists, so a fraction there speaks for a matrix.
        self.is_real = bool(np.nan_to_num(self.values[:, 1:2] % 1).any())
        self.is_narrow = self.start + self.width <= WIDEST_PLAIN_EDGE_LIST
        self._look_at_row_labels(parts, table, row_labels)
        self._look_at_column_labels(parts, row_labels, column_labels or [])
        self._look_at_shape(parts, reading)

    def _look_at_row_labels(self, parts: Parts, table: EdgeTable, row_labels: list[str] | None) -> None:
        """A matrix has a label of its own for each row, whereas an edge list repeats its nodes."""
        left_columns = list(zip(*(row[: self.start] for row in parts.rows), strict=True))
        # R and pandas put row numbers under an empty corner before an edge list too, which is long and narrow.
        has_row_numbers = bool(left_columns) and all(label.isdecimal() for label in left_columns[0])
        is_long_and_narrow = self.width <= WIDEST_PLAIN_EDGE_LIST and parts.n_rows > 2 * WIDEST_PLAIN_EDGE_LIST
        self.is_like_a_saved_list = has_row_numbers and is_long_and_narrow
        has_row_heading = bool(parts.header) and heading_of(parts.header[-1][0]) is Heading.ROW_NUMBER
        has_other_labels = has_row_heading and 1 < self.start < table.width
        if self.is_like_a_saved_list and has_other_labels and self._may_begin_with_an_end(table):
            # Only the other labels count, and all their sample, as a sorted list may repeat none in its first rows.
            left_columns = [tuple(table.column(place).cells) for place in range(1, self.start)]
        self.distinct_labels = max((len(set(column)) / len(column) for column in left_columns), default=1.0)
        self.has_names = bool(
            self.start and row_labels and self.distinct_labels == 1 and as_number(row_labels[0]) is None
        )
        self.has_corner = bool(parts.header and self.start and not any(parts.header[-1][: self.start]))

    def _may_begin_with_an_end(self, table: EdgeTable) -> bool:
        """Whether its first column has whole numbers that are never 0, or that never repeat beside the same labels."""
        first = table.column(self.start)
        rows = list(zip(*(table.column(place).cells for place in range(1, self.start + 1)), strict=True))
        has_no_zeros = bool(first.values.all())
        return first.kind == "integer" and not first.has_fractions and (are_distinct(rows) or has_no_zeros)

    def _look_at_column_labels(self, parts: Parts, row_labels: list[str] | None, column_labels: list[str]) -> None:
        """Those of an adjacency matrix are the rows' labels too."""
        self.is_one_series = self.width > 2 and names.is_series(column_labels[:3])  # such as `site1, site2, site3`
        # Placeholders may match the rows' labels by accident, so they count only in a square table.
        # pandas heads the columns of an edge list from 0, so those from 1 count in a nearly square table too.
        is_nearly_square = column_labels[:1] == ["1"] and 2 < self.width <= 2 * parts.n_rows <= 4 * self.width
        # R's `melt` heads the ends X1 and X2, as R would also name the columns of the rows 1 and 2.
        may_head_ends = self.is_like_a_saved_list and not all(map(str.isdecimal, column_labels[:2]))
        may_head_ends &= parts.is_two_mode or not self.is_one_series
        are_telling = are_distinct(column_labels) and (
            self.width == parts.n_rows or is_nearly_square or not (are_placeholders(column_labels) or may_head_ends)
        )
        self.has_one_set_of_labels = bool(
            row_labels and column_labels and are_telling and are_same_nodes(row_labels, column_labels)
        )

    def _look_at_shape(self, parts: Parts, reading: Reading) -> None:
        has_zeros = bool((parts.values == 0).any())
        is_ragged = len(set(parts.widths)) > 1 and not has_zeros and not self.is_binary
        self.gaps = (self.values == 0).sum(axis=0) / max(len(parts.rows), 1)  # their share in each column
        if is_ragged:  # the blanks only pad short rows
            self.gaps = np.zeros_like(self.gaps)
        self.is_triangle = is_staircase(parts.widths) and (has_zeros or self.is_real) and not reading.two_mode
        self.is_square = self.width <= parts.n_rows <= max([self.width, *parts.widths]) and not reading.two_mode

    def may_be_matrix(self) -> bool:
        """Most edge lists fail this quick test."""
        has_gaps = self.width > 2 and self.gaps.mean() > _MANY
        is_unusual = has_gaps or self.is_real or self.is_binary or self.is_square or self.start or not self.is_narrow
        return self.has_one_set_of_labels or bool(is_unusual and min(self.values.shape) > 1)

    def is_surely_adjacency(self) -> bool:
        """Whether it has the same labels on both sides, or is a triangle, or is a symmetric or loop-free square."""
        if self.has_one_set_of_labels:
            return True
        if not self.is_square:
            return self.is_triangle
        return self.is_symmetric() or not (self.values.diagonal() > 0).any()

    def is_symmetric(self) -> bool:
        """Whether the square at the top left is, as only the first rows are known."""
        corner = self.values[: min(self.values.shape), : min(self.values.shape)]
        return self.width > 2 and np.array_equal(corner, corner.T, equal_nan=True)

    def is_like_adjacency(self) -> bool:
        """A weaker test than `is_surely_adjacency`, which also passes any square that is unlike an edge list."""
        is_unlike_edges = self.width > WIDEST_PLAIN_EDGE_LIST or self.is_binary or self.is_real
        return self.is_surely_adjacency() or self.is_triangle or (self.is_square and is_unlike_edges)

    def share_alike(self) -> float:
        """The share of the columns that hold the usual kind of number, and not far larger ones."""
        values = np.abs(np.nan_to_num(self.values))
        has_fractions = (values % 1).any(axis=0)
        largest = values.max(axis=0)
        has_counts = ~has_fractions & (largest > 1)
        is_of_rarer_kind = min(has_fractions, has_counts, key=np.count_nonzero)
        is_far_larger = values.all(axis=0) & (np.median(values, axis=0) > _FAR_LARGER * np.median(largest))
        n_excused = 0 if self.is_narrow else 1  # one odd column may be a margin
        return 1 - max(int(np.sum(is_of_rarer_kind | is_far_larger)) - n_excused, 0) / self.width


class _Ends:
    """What speaks for an edge list: the two columns that would be its ends.

    `in_body` has the places in the body of those that lie in it. `are_counts` says that they look like a matrix's
    values. `are_vouched_for` says that their names, or the words that they share, show them to be ends.
    """

    def __init__(self, table: EdgeTable, body: _Body, reading: Reading) -> None:
        try:
            self.places = columns.places_of_ends(table, reading).places
        except ValueError:  # which is raised again if the edge list wins
            self.places = (1, 2) if table.column(0).numbers_rows else ends.usual_places(table.columns())
        self.both = [table.column(place) for place in self.places]
        first, second = self.both
        self.in_body = [place - body.start for place in self.places if 0 <= place - body.start < body.width]
        self.are_counts = bool(self.in_body) and self._are_counts(body, reading)
        share_words = not self.in_body and first.cells != second.cells and first.counts.keys() & second.counts.keys()
        is_adjacency = body.has_one_set_of_labels or (body.is_square and not body.is_narrow and body.is_symmetric())
        self.are_vouched_for = not is_adjacency and bool(share_words or self._are_named(table))

    def _are_counts(self, body: _Body, reading: Reading) -> bool:
        """Marks, blanks, fractions, and numbers that are often zero or equal do not name nodes."""
        values = np.nan_to_num(body.values[:, self.in_body])
        shares_of_zeros = [np.mean(end.values == 0) for end in self.both if end.numeric]
        has_zeros = np.mean(shares_of_zeros or [0]) > _MANY
        are_marks = body.is_binary and max(body.width, len(values) - 1) > 2  # too many cells for the nodes 0 and 1
        has_blanks = any("" in end.cells for end in self.both)
        if are_marks or has_blanks:
            return True
        has_fractions = (values % 1).any()
        if len(self.in_body) == 1:  # a label, and then a number
            return bool(body.gaps[self.in_body[0]] > _MANY or has_fractions)
        if body.is_one_series and (body.width > WIDEST_PLAIN_EDGE_LIST or body.gaps[self.in_body].all()):
            return True
        if has_fractions:  # labels such as 1.1 would turn up at both ends
            seldom_recur = np.isin(values[:, 1], values[:, 0]).mean() < 0.5
            return bool(has_zeros or seldom_recur)
        share_of_loops = np.mean(np.equal(self.both[0].cells, self.both[1].cells))
        has_loops = share_of_loops > (0 if has_zeros else _MANY)
        if not reading.two_mode:
            return bool(has_loops or (has_zeros and body.has_names and not body.is_narrow))
        # The two sides may be numbered alike, so a loop alone proves nothing here.
        has_more_gaps = (has_zeros or not body.start) and (body.gaps[2:].any() or (body.has_corner and has_loops))
        return bool(body.has_names or (body.gaps.mean() > _MANY and has_more_gaps))

    def _are_named(self, table: EdgeTable) -> bool:
        """Whether the header names the ends. `source, target` is enough, and a mere hint needs values that agree."""
        headings = table.names or ()
        if names.named_ends(headings):
            return True
        if evidence.are_named(table, self.places, Sureness.TWINS) and not self.are_counts:
            return True
        end_names = [end.name for end in self.both]
        is_plain = len(headings) <= WIDEST_PLAIN_EDGE_LIST
        has_weight_or_time = any(
            names.matches(WEIGHT, heading) or names.matches(names.NOT_AN_END, heading) for heading in headings[2:]
        )
        are_familiar = is_plain and all(
            name is not None and names.NODE.fullmatch(names.stem(name)) for name in end_names
        )
        is_hinted = has_weight_or_time or are_familiar or names.two_mode_ends(end_names)
        values_agree = not self.are_counts and (is_plain or not any(end.distinct for end in self.both))
        return bool(is_hinted and values_agree)


def _of_matrix(body: _Body, guess: _Ends, reading: Reading) -> Claim:
    """A matrix explains the columns that are alike, and the rows that have labels of their own."""
    remedy = _matrix_in_words(body, reading)
    if not body.may_be_matrix():
        return Claim(0.0, remedy)
    if body.is_surely_adjacency() and not guess.are_vouched_for:
        return Claim(1.0 if body.has_one_set_of_labels else body.distinct_labels, remedy)
    return Claim(_support_for_matrix(body, guess) * body.distinct_labels * body.share_alike(), remedy)


def _matrix_in_words(body: _Body, reading: Reading) -> str:
    if not reading.two_mode and (body.is_square or body.is_like_adjacency()):
        return "a square matrix (give format='matrix')"
    kind = "a two-mode matrix with a label for each row" if body.start else "a two-mode matrix"
    options = "format='matrix'" if reading.two_mode else "two_mode=True and format='matrix'"
    return f"{kind} (give {options})"


def _support_for_matrix(body: _Body, guess: _Ends) -> float:
    """1 if the cells speak for a matrix, less if it is only conceivable, and 0 if it is not."""
    other_gaps = np.delete(body.gaps, guess.in_body)
    has_gaps_throughout = body.gaps.mean() > _SOME and (not other_gaps.size or np.mean(other_gaps > 0) > 0.5)
    has_many_extras = not guess.in_body and body.width > _USUAL_EXTRAS
    are_ends_unfit = guess.are_counts or len(guess.in_body) == 1 or has_many_extras
    looks_like_incidence = (
        body.is_binary
        or (body.has_corner and not body.is_like_a_saved_list and bool(guess.in_body))
        or (has_gaps_throughout and (body.start or body.is_real or not body.is_narrow))
    )
    is_supported = body.is_like_adjacency() or (are_ends_unfit and looks_like_incidence)
    if is_supported and not guess.are_vouched_for:
        return 1.0
    has_the_shape = body.width > 2 and (body.is_square or not body.is_narrow)
    return _UNSUPPORTED if is_supported or are_ends_unfit or has_the_shape else 0.0


def _of_edges(body: _Body, guess: _Ends, table: EdgeTable, reading: Reading) -> Claim:
    """An edge list explains its ends and a few more columns, but not many that are like the ends or like each other."""
    remedy = f"an edge list (give format='edgelist', or {table.option(guess.places)} to choose its ends)"
    if guess.are_vouched_for or not body.values.size:
        return Claim(1.0, remedy)
    is_square = body.is_like_adjacency() or (body.is_square and body.gaps[2:].any())
    look_like_nodes = len(guess.in_body) == 2 and not guess.are_counts and not is_square
    others = np.nan_to_num(np.delete(body.values, guess.in_body, axis=1))
    if look_like_nodes and not reading.two_mode:
        # A column is like the ends if it has whole numbers, the greatest within a factor of 2 of theirs.
        relative_size = others.max(axis=0) / np.nanmax(body.values[:, guess.in_body], initial=1)
        n_alike = int(np.sum((relative_size > 0.5) & (relative_size < 2) & ~(others % 1).any(axis=0)))
    else:
        is_one_block = body.share_alike() == 1 and (guess.in_body or body.gaps.mean() > _SOME)
        n_alike = others.shape[1] if is_one_block else 0
    unexplained = max(n_alike - _USUAL_EXTRAS, 0)
    is_supported = look_like_nodes and not (body.has_names and n_alike) and not (reading.two_mode and unexplained)
    return Claim((1.0 if is_supported else _UNSUPPORTED) * (1 - unexplained / table.width), remedy)


def _lists_neighbours(table: EdgeTable, reading: Reading) -> bool:
    """Whether each row starts with a node of its own, its *head*, and goes on with other nodes: `Ann, Bob, Cy`."""
    if table.width < 3 or names.named_ends(table.names or ()):
        return False
    heads = table.column(0)
    if not heads.distinct:
        return False
    rest = [column for column in table.columns()[1:] if column.counts]
    series = [column for column in rest if column.name is not None and names.is_series([column.name, rest[-1].name])]
    if series:  # such as `friend1, friend2`, perhaps after other columns
        rest = [*series, rest[-1]]
    padded_rows = zip(*(column.cells for column in rest), strict=True)
    rows = [list(filter(None, row)) for row in padded_rows]
    if len(rest) < 2 or len({column.kind for column in rest}) > 1 or not all(map(are_distinct, rows)):
        return False

    neighbours = set().union(*(column.counts for column in rest))
    is_ragged = len(set(map(len, rows))) > 1
    has_loops = any(head in row for head, row in zip(heads.cells, rows, strict=True))
    n_heads_listed = 0 if has_loops else len(neighbours & heads.counts.keys())

    def shares_a_value(column: SampledColumn) -> bool:
        return any(column.counts.keys() & other.counts.keys() for other in (heads, *rest) if other is not column)

    if rest[0].kind == "text":
        return all(map(shares_a_value, rest)) and (n_heads_listed > 0 or is_ragged or bool(reading.two_mode))
    # Numbers coincide by chance, so nearly all must be both heads and neighbours, unless the header helps.
    is_closed = len(rows) >= ends.FEWEST_ROWS and n_heads_listed >= (1 - _SOME) * max(len(neighbours), len(rows))
    is_series = bool(series) and (is_ragged or n_heads_listed >= (1 - _SOME) * max(len(neighbours), len(rows) / 2))
    return (is_closed and (heads.name is None or len(rest) > 2)) or (n_heads_listed > 0 and is_series)
