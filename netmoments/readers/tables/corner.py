"""Finds the missing *corner* of a table of nodes or subjects: the empty heading above the names of its rows.

R's `write.table` leaves that cell out, and printed frames leave it blank. So each row has one cell more than the
header. Where blanks part cells without quotes, a value of two words in each row looks just the same.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from netmoments._text import printable, quoted
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.tables import names

Rows = list[list[str]]
_FIRST_CELL = re.compile(r" *(\S*)")


class Aligned(NamedTuple):
    """The rows with any corner put in, and a warning if they could be read in another way too."""

    rows: Rows
    has_a_corner: bool = False
    doubt: str | None = None


def of_delimited(rows: Rows) -> Aligned:
    """For cells that a comma, a tab or quotes set apart, so that none can have been split."""
    top, *body = rows
    if _may_have_row_names(rows):
        return _with_a_corner(rows)
    ends_in_a_delimiter = len(top) > 1 and not top[-1] and all(cell and as_number(cell) is None for cell in top[:-1])
    if ends_in_a_delimiter and _may_have_row_names([top[:-1], *body]) and _has_row_numbers_under_a_value(rows):
        return _with_a_corner([top[:-1], *body])
    return Aligned(rows)


def of_spaced(rows: Rows, lines: Sequence[str]) -> Aligned:
    """For bare cells between blanks. `lines` are the rows as they were written."""
    top, *body = rows
    if is_printed_with_an_index(lines) and _all_differ(body, place=0):
        index_has_a_name = len(body) > 1 and len(body[0]) == 1 < len(body[1])  # pandas gives it a line of its own
        return Aligned([[*body[0], *top], *body[1:]], has_a_corner=True) if index_has_a_name else _with_a_corner(rows)
    if not _may_have_row_names(rows):
        return Aligned(rows)
    is_from_pandas = re.match(r" \S", lines[0]) and not _is_aligned_on_the_right(lines)  # `to_csv(sep=" ")`
    repeats_its_ids = all(row[0] == row[1] for row in body)
    if is_from_pandas or repeats_its_ids or len(top) == 1 or _has_only_numbers(body):
        return _with_a_corner(rows)
    if not _are_row_names_likelier(rows):
        return Aligned(rows)
    pairs = ", ".join(f"{name} = {quoted(cell)}" for name, cell in zip(top, body[0][1:], strict=True))
    doubt = (
        printable(f"Each row has one cell more than the header, so its first is taken as a row name, and {pairs}. ")
        + "If a value has two words instead, save the table with commas or tabs."
    )
    return _with_a_corner(rows)._replace(doubt=doubt)


def _with_a_corner(rows: Rows) -> Aligned:
    return Aligned([["", *rows[0]], *rows[1:]], has_a_corner=True)


def _may_have_row_names(rows: Rows) -> bool:
    """Whether each row has one cell more than the header, and their first cells all differ."""
    top, *body = rows
    is_short = len(body) > 1 and {len(row) for row in body} == {len(top) + 1} and any(row[-1] for row in body)
    return is_short and _all_differ(body, place=0)


def _are_row_names_likelier(rows: Rows) -> bool:
    """Whether the first heading suits the second cell of the rows better than their first."""
    top, *body = rows
    are_numbered = all(row[0].isdecimal() for row in body)
    if len(top) > 2:
        return are_numbered or not names.heads_labels(top[0])
    # Rows that were sorted or chosen keep their old numbers. Then a last column of levels must bear that out.
    ends_in_levels = len({row[-1] for row in body}) <= len(body) / 2
    has_labels_second = (_counts_rows(body) or (are_numbered and ends_in_levels)) and _all_differ(body, place=1)
    return has_labels_second or _has_row_numbers_under_a_value(rows)  # and not `id club` above `1 Mr. Hi`


def _has_row_numbers_under_a_value(rows: Rows) -> bool:
    """Whether the rows start with 1, 2, 3, ..., though the first heading is none for labels, as `age` is not."""
    top, *body = rows
    return _counts_rows(body) and not names.names_a_node(top[0]) and as_number(top[0]) is None


def _counts_rows(body: Rows) -> bool:
    return all(row[0] == str(number) for number, row in enumerate(body, 1))


def _all_differ(body: Rows, place: int) -> bool:
    return len({row[place] for row in body}) == len(body)


def _has_only_numbers(body: Rows) -> bool:
    """Whether only numbers follow the first cells, since no value is made of two numbers."""
    return all(as_number(cell) is not None for row in body for cell in row[1:])


def is_printed_with_an_index(lines: Sequence[str]) -> bool:
    """Whether the columns have fixed widths, and the first cell of each row lies wholly left of the header."""
    (start_of_the_header, _), *others = map(_span_of_the_first_cell, lines)
    return bool(others) and all(start == 0 and end < start_of_the_header for start, end in others)


def _is_aligned_on_the_right(lines: Sequence[str]) -> bool:
    """Whether the first heading ends where the first cell of each row does, and so belongs to it."""
    return len({_span_of_the_first_cell(line)[1] for line in lines}) == 1


def _span_of_the_first_cell(line: str) -> tuple[int, int]:
    match = _FIRST_CELL.match(line)
    return match.span(1) if match else (0, 0)
