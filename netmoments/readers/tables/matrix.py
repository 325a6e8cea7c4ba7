"""Reads the body of a table as an adjacency matrix, or as the incidence matrix of a two-mode network.

`read_body` turns the rows into numbers, among which BLANK and TICK stand for empty cells and for marks such as `x`.
`build` then drops what is no node, matches the columns to the rows, and settles what those two kinds of cell mean.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building import matrices
from netmoments.readers.cells.levels import SPREADSHEET_ERROR
from netmoments.readers.cells.numbers import Notation, TellingCells
from netmoments.readers.fields.parsing import column_notation
from netmoments.readers.reading import Reading
from netmoments.readers.tables import counting_labels, crosstab, margins, names
from netmoments.readers.tables.axes import Axes, doubt_the_direction
from netmoments.readers.tables.matrix_cells import BLANK, TICK, is_lower_triangle, trimmed, value_reader
from netmoments.readers.tables.parts import Parts, are_distinct
from netmoments.readers.tables.source import RowSource
from netmoments.readers.tables.text import Row

Labels = Sequence[Any] | None
_FEWEST_TELLING_ROWS = 4
_FEW_BLANKS = 0.1  # of the cells: among weights, so few are more likely missing than zero


def is_staircase(widths: Sequence[int]) -> bool:
    """Whether each row is one cell longer than the last, or each is one shorter, as in a triangle."""
    return len(widths) > 2 and {below - above for above, below in itertools.pairwise(widths)} in ({1}, {-1})


def read_body(rows: RowSource, parts: Parts, reading: Reading, is_spaced: bool) -> tuple[Array, list[list[str]]]:
    """The values in the rows below the header, and the cells beside them. Notes under the table are left out.

    `is_spaced` says that runs of blanks part the cells.
    """
    lines, beside, written = _read_lines(rows(), parts, Notation(), reading)
    if is_spaced:
        _refuse_lost_cells([line.size for line in lines], parts)
    notation = column_notation(written, reading)
    if notation.thousands:  # so 1,200 was misread as 1.2
        lines, beside, _ = _read_lines(rows(), parts, notation, reading)
    return _stacked(lines, parts, reading), beside


def _refuse_lost_cells(widths: list[int], parts: Parts) -> None:
    """Between blanks an empty cell leaves no trace, so the later values of its row would move to other columns."""
    full = parts.body.stop - parts.body.start
    is_triangle = is_staircase(widths) and min(widths) <= 1
    short = [row for row, width in enumerate(widths) if 0 < width < full]
    lacks_a_grand_total = short == [len(widths) - 1] and bool(names.SUMMARY.search(parts.rows[-1][0]))
    if short and not is_triangle and not lacks_a_grand_total:
        raise ValueError(
            f"blanks part its cells, and row {short[0] + 1} of the matrix has {widths[short[0]]} values for {full} "
            "columns, so it is truncated or the places of its empty cells are lost; write 0 in those, or save it with "
            "commas or tabs"
        )


def _read_lines(
    rows: Iterable[Row], parts: Parts, notation: Notation, reading: Reading
) -> tuple[list[Array], list[list[str]], list[str]]:
    """The values of each row, the cells beside them, and enough of the numbers as written to show their notation."""
    value_of = value_reader(reading, notation)
    width = len(parts.rows[0])
    column_labels = parts.labels([])[1] or ()
    lines: list[Array] = []
    beside: list[list[str]] = []
    footers: list[Row] = []
    last_line = 0
    written = TellingCells()
    for row in rows:
        cells = row.cells + [""] * (width - len(row.cells))
        values = list(map(value_of, row.cells[parts.body]))
        is_set_apart = 0 < last_line < row.line - 1  # by a blank line
        last_line = row.line
        if _is_footer(cells, values, is_set_apart or bool(footers), parts) and cells[0] not in column_labels:
            footers.append(row)
            continue
        if footers:
            raise ValueError(f"line {footers[0].line} is a note or a heading, but rows follow it; remove it")
        if any(cells[width:]):
            raise ValueError(f"line {row.line} has more cells than the rows above it; mend it")
        if None in values or np.inf in values:
            for cell, value in zip(cells[parts.body], values, strict=False):
                if value is None or SPREADSHEET_ERROR.fullmatch(cell):
                    raise ValueError(f"line {row.line} has {quoted(cell)} where the matrix needs a number; mend it")
        lines.append(np.array(values, float))
        if reading.needs_weights:
            written.see(cells[parts.body])
        beside.append(parts.beside(cells[:width]))
    if footers:
        reading.note(f"the notes under the table, from line {footers[0].line} on, are skipped")
    return lines, beside, written.cells


def _is_footer(cells: list[str], values: list[float | None], is_set_apart: bool, parts: Parts) -> bool:
    """Whether a row is a note under the table: it starts like `Source:`, or is prose without any number."""
    if names.FOOTNOTE.match(cells[0]) and values.count(BLANK) + values.count(None) >= len(values) - 2:
        return True
    is_prose = (
        is_set_apart or len(cells[0].split()) > names.MOST_WORDS or (values[:1] == [None] and not parts.body.start)
    )
    return is_prose and bool(cells[0]) and all(value is None or value == BLANK for value in values)


def _stacked(lines: list[Array], parts: Parts, reading: Reading) -> Array:
    """The rows as one array. Those of a triangle may hold just their own cells, and perhaps not even the diagonal."""
    widths = [line.size for line in lines]
    has_no_labels = not parts.header and not parts.body.start
    is_triangle = is_staircase(widths) and min(widths) <= 1 and not reading.two_mode
    is_upper = is_triangle and widths[0] > widths[-1]
    if is_triangle and has_no_labels:
        if _has_a_diagonal(lines, end=0 if is_upper else -1):
            reading.note("the triangle is read as one with its diagonal")
        else:
            reading.note("the triangle does not end in zeros, so it is read as one without its diagonal")
            lines.insert(len(lines) if is_upper else 0, np.empty(0))  # one node's row then has no cell
    elif has_no_labels and not reading.two_mode:
        _doubt_a_padded_triangle(lines, reading)
    body_width = parts.body.stop - parts.body.start
    width = len(lines) if is_triangle else body_width
    values = np.full((len(lines), max(width, body_width)), BLANK)
    for row, line in zip(values, lines, strict=True):
        first = width - line.size if is_upper else 0
        row[first : first + line.size] = line
    lacks_a_row = bool(parts.header) and not parts.body.start and len(lines) + 1 == body_width and not reading.two_mode
    if lacks_a_row and is_lower_triangle(values):
        reading.note("the triangle has a row less than it has labels, so it is read as one without its diagonal")
        return np.vstack([np.full(values.shape[1], BLANK), values])
    return values


def _has_a_diagonal(lines: Sequence[Array], end: int) -> bool:
    """Whether the rows of a triangle end in zeros, or in their greatest values, as correlations and covariances do."""
    ends = np.array([line[end] for line in lines])
    values = np.concatenate(lines)
    are_greatest = len(lines) > _FEWEST_TELLING_ROWS and all(line[end] == line.max() for line in lines)
    return not (ends > 0).any() or bool(are_greatest and not np.isin(values, (0, 1)).all())


def _doubt_a_padded_triangle(lines: Sequence[Array], reading: Reading) -> None:
    """A triangle that blanks fill out to a square is read as it stands. Warn if it seems to lack its diagonal."""
    filled = [line[line != BLANK] for line in lines]
    widths = [line.size for line in filled]
    if not is_staircase(widths) or min(widths) != 1:
        return
    is_lower = widths[0] < widths[-1]
    if not _has_a_diagonal(filled, end=-1 if is_lower else 0):
        reading.warn(
            "The triangle is read as one with its diagonal, but that does not look like one. If it has none, a node "
            "is lost and all ties are shifted; write out the whole matrix."
        )


def build(
    values: Array, labels: tuple[Labels, Labels], axes: Axes, typed: Callable[[Any], Any], reading: Reading
) -> Network:
    """`values` may hold BLANK and TICK. Labels pass through `typed` once those of margins are gone."""
    values, labels = _without_spacers(values, labels, reading)
    kept = margins.without_margins(_as_numbers(values), labels, reading)
    rows, columns = labels
    if rows:
        rows = [rows[place] for place in kept[0]]
    if columns:
        columns = [columns[place] for place in kept[1]]
    values = _chosen(_chosen(values, kept[0], 0), kept[1], 1)
    if reading.two_mode:
        if not all(are_distinct(side) for side in (rows, columns) if side):
            reading.warn("Some labels are blank or occur twice, and each such row or column is a node of its own.")
        if rows:
            margins.doubt_blank_rows(values == BLANK, rows, reading)
        sides = [typed(side) if side else range(size) for side, size in zip((rows, columns), values.shape, strict=True)]
        return matrices.from_dense(_filled(values, reading, is_square=False), reading, (*sides[0], *sides[1]))
    doubt_the_direction(axes, reading)
    if rows and columns:
        values, rows, columns = _with_the_whole_triangle(values, list(rows), list(columns))
        numbers = _as_numbers(values)
        if crosstab.fits(numbers, rows, columns, axes, reading):
            return crosstab.read(_filled(values, reading, is_square=False), rows, columns, typed, reading)
        if counting_labels.only_hold_places(numbers, rows, columns, reading):
            rows = columns if matrices.are_placeholders(rows) else rows
        else:
            values = _chosen(values, np.argsort(matrices.alignment(rows, columns, reading)), 1)
            rows = list(matrices.better_labels(rows, columns))
        del numbers  # which may be a copy of a large matrix
    matrices.check_square(values.shape)
    return matrices.from_dense(_filled(values, reading), reading, typed(rows or columns) if rows or columns else None)


def _with_the_whole_triangle(values: Array, rows: list[Any], columns: list[Any]) -> tuple[Array, list[Any], list[Any]]:
    """A triangle without its diagonal has an empty row and an empty column, which R and many papers leave out."""
    if len(rows) != len(columns) or len(rows) < 3 or rows[0] == columns[0]:
        return values, rows, columns
    down = list(map(str, rows))
    across = list(map(str, columns))
    is_lower = down[:-1] == across[1:]
    if not is_lower and down[1:] != across[:-1]:
        return values, rows, columns
    lower = values if is_lower else values.T
    is_filled = np.tri(len(rows), dtype=bool)
    may_be_a_diagonal = matrices.are_placeholders(down) and np.unique(lower.diagonal()).size == 1
    if may_be_a_diagonal or not np.isnan(_as_numbers(lower)[~is_filled]).all():
        return values, rows, columns
    square = np.full((len(rows) + 1,) * 2, BLANK)
    square[1:, :-1] = np.where(is_filled, lower, BLANK)
    labels = [columns[0], *rows] if is_lower else [rows[0], *columns]
    return (square if is_lower else square.T), labels, labels


def _has_marks(values: Array) -> bool:
    """Whether any cell is BLANK or TICK."""
    return bool((values <= TICK).any())


def _as_numbers(values: Array) -> Array:
    """The values as `margins` wants them, with NaN for a blank and 1 for a tick."""
    if not _has_marks(values):
        return values
    ticks_count = np.count_nonzero(values == TICK) > min(values.shape)  # else they only cross out the diagonal
    return np.where(values > TICK, values, np.where(values == TICK, ticks_count, np.nan))


def _chosen(values: Array, places: Any, axis: int) -> Array:
    """These rows or columns. A large matrix is not copied where that would change nothing."""
    return values if np.array_equal(places, np.arange(values.shape[axis])) else values.take(places, axis)


def _without_spacers(values: Array, labels: tuple[Labels, Labels], reading: Reading) -> tuple[Array, Any]:
    """Columns with neither a label nor a value are no nodes, unless a square matrix needs them."""
    rows, columns = labels
    is_used = (values != BLANK).any(axis=0)
    if columns:
        is_used |= np.array([label != "" for label in columns])
        return _chosen(values, np.flatnonzero(is_used), 1), (rows, list(itertools.compress(columns, is_used)))
    width = max(np.flatnonzero(is_used).max(initial=0) + 1, 0 if reading.two_mode else len(values))
    if not reading.two_mode and not rows and width == len(values) + 1 and (np.tril(values != BLANK) == 0).all():
        values = np.vstack([values, np.full(values.shape[1], BLANK)])  # the last row of an upper triangle is blank
    return values[:, :width], labels


def _filled(values: Array, reading: Reading, is_square: bool = True) -> Array:
    """Ticks are ties. Blanks are no ties where no zero is written, and otherwise missing, which is NaN."""
    if not _has_marks(values):
        return values
    is_pair = ~np.eye(len(values), dtype=bool) if is_square else np.ones(values.shape, bool)
    is_blank = values == BLANK
    is_tick = values == TICK
    is_ticked_pair = is_tick & is_pair
    if reading.signed and is_ticked_pair.any():
        raise ValueError(
            "in a matrix a '+' marks a tie and a '-' a gap, so neither is a sign; write the signs as 1 and -1"
        )
    numbers = values[is_pair & (values > TICK)]
    if is_ticked_pair.any() and numbers.any():
        row, column = np.argwhere(is_ticked_pair)[0] + 1
        raise ValueError(f"row {row}, column {column} has a mark such as 'x' where the matrix needs a number; mend it")
    # Blanks are missing for now. On the diagonal a blank is 0, and a tick only crosses the cell out.
    values = np.where(is_tick | is_blank, np.where(is_pair | is_tick, np.nan, 0), values)
    values[is_ticked_pair] = 1

    is_blank &= is_pair
    if not is_blank.any():
        return values
    half = np.triu(is_pair) if is_blank[np.triu(is_pair)].all() else np.tril(is_pair)
    is_one_triangle_blank = is_square and (is_blank == half).all()
    if is_one_triangle_blank and not reading.directed:  # it will mirror the other
        return values
    if not is_one_triangle_blank and not numbers.all():  # a zero is written, so a blank is something else
        return values
    if (reading.threshold or 0) < 0:
        raise ValueError("a negative threshold would make the blank cells edges; fill in the whole matrix")
    is_empty = is_blank | ~is_pair
    in_empty_lines = is_empty.all(axis=0) | is_empty.all(axis=1)[:, None]
    are_few_among_weights = (is_blank & ~in_empty_lines).mean() < _FEW_BLANKS and (numbers != 1).any()
    if are_few_among_weights:
        if reading.missing:
            return values
        reading.warn(
            "A few blank cells among the weights are read as no edge. If they are unknown, give missing='drop'."
        )
    reading.note("blank cells of the matrix are read as 0")
    return np.where(is_blank, 0, values)


def describe(parts: Parts, row_labels: Labels, beside: Sequence[Sequence[Any]], reading: Reading) -> None:
    """Say how the table is read."""
    side_columns = list(zip(*beside, strict=True))
    text = "incidence matrix" if reading.two_mode else "square matrix"
    labelled = [side for side, labels in (("rows", row_labels), ("columns", parts.header)) if labels]
    if labelled:
        text += f": labels for the {' and '.join(labelled)}"
    if parts.header and not reading.header:
        could_be_data = None not in map(value_reader(reading), trimmed(parts.header[-1])[1:])
        if could_be_data:
            text += "; the first row is labels, and header=False reads it as data"
    if unused := _unused_columns(parts, row_labels, side_columns):
        text += f"; {', '.join(unused)} not used"
    reading.note(text)
    first_label = (row_labels or [0])[0]
    if reading.two_mode and parts.body.start > 1 and all(column[0] != first_label for column in side_columns):
        reading.warn("Several columns together label the rows. If they are the ends of edges, give format='edgelist'.")
    if parts.doubt:
        reading.warn(parts.doubt)


def _unused_columns(parts: Parts, row_labels: Labels, side_columns: Sequence[Sequence[Any]]) -> list[str]:
    """The titles of the filled columns beside the body whose first cell is no part of the first row's label."""
    titles = parts.beside(parts.header[-1]) if parts.header else [""] * len(side_columns)
    places = parts.beside(range(len(parts.rows[0])))
    first_label = str(row_labels and row_labels[0])
    unused = []
    for title, place, column in zip(titles, places, side_columns, strict=True):
        first_cell = str(column[0]) or "\n"  # an empty text would be found in any label
        if any(column) and first_cell not in first_label:
            unused.append(quoted(title) if title else f"column {place}")
    return unused
