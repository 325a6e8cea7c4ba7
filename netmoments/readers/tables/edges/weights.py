"""Finds and reads the column of an edge list that holds its weights or its signs.

Where an option asks for values, `fields.choice` picks the column. Where none does, a weight still matters, since one
of 0 says that a listed pair is no edge. Such an *unasked* column is chosen more warily, and dropped if it is unfit.
"""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields import choice, names
from netmoments.readers.fields.column import has_one_value_for_each
from netmoments.readers.fields.field import Field, titles
from netmoments.readers.fields.measures import measures
from netmoments.readers.fields.parsing import Place, values_in
from netmoments.readers.reading import GuessedWeight, Reading
from netmoments.readers.tables.edges import ends
from netmoments.readers.tables.edges.table import EdgeTable
from netmoments.readers.tables.names import ANSWERS

_NOT_TO_BE_GUESSED = re.compile(r".*(time|timestamp|date|year|month|day|id|key|type|label|layer|group)|t|ts")


def find(table: EdgeTable, places: tuple[int, int], others: Sequence[Field], reading: Reading) -> int | None:
    """The place of the values, where the user has named no column for them; or None. `places` are those of the ends."""
    if table.declared and not table.names:
        return 2 if table.width > 2 and table.column(2).numeric else None
    if not reading.needs_weights:
        return _unasked(table, places, others, reading)
    field = choice.field_of_values(others, reading)
    if field is None or field.place is None:
        return None
    if not any(names.matches(pattern, field.name) for pattern in (names.WEIGHT, names.SIGN)):
        _record_a_guess(table, places, field.place, reading)
        describes_more = _describes_an_end(field, table, places) or _describes_a_network(field, table)
        if reading.weighted and (_may_be_a_code(field, places) or describes_more):
            choice.warn_of_a_guess(field, reading)
    return field.place


def _may_be_a_code(field: Field, ends_at: tuple[int, int]) -> bool:
    """Marks such as True and False seldom weigh anything, and nor do whole numbers before the ends."""
    column = field.column
    if column.kind == "flag":
        return True
    is_before_the_ends = (field.place or 0) < min(ends_at)
    return is_before_the_ends and column.kind == "integer" and not names.matches(names.AMOUNT, field.name)


def _describes_an_end(field: Field, table: EdgeTable, ends_at: tuple[int, int]) -> bool:
    """As `alter_age` does beside the end `alter`."""
    words = names.words_of(field.name or "")
    of_ends = [names.words_of(table.fields[place].name or "") for place in ends_at]
    return any(end and words[: len(end)] == end for end in of_ends) and not names.matches(names.AMOUNT, words[-1])


def _describes_a_network(field: Field, table: EdgeTable) -> bool:
    """Whether it has one value in all the rows of each network that `by=` names, as a subject's age has."""
    owners = next((other.cells for other in table.fields if other.names_networks), None)
    return owners is not None and len(set(owners)) < len(owners) and has_one_value_for_each(owners, field.cells)


def doubt_the_counts(others: Sequence[Field], reading: Reading) -> None:
    """The user has named just the two ends, so that with `weighted=True` the repeated rows are counted."""
    if reading.needs_weights:
        choice.say_what_is_unused(others if reading.signed else measures(others), reading)


def doubt_the_gaps(table: EdgeTable, ends_at: tuple[int, int], weight: int | None, reading: Reading) -> None:
    """The missing values in the column of weights are the unknown pairs. Warn where that may be the wrong column."""
    for place in range(min(table.width, ends.MOST_COLUMNS)):
        column = table.column(place)
        if place in ends_at or column.counts.total() == len(column.cells):
            continue
        holds_marks = 0 < len(column.counts) <= 2 and all(map(_is_a_mark, column.counts))
        if place != weight and holds_marks:
            reading.warn(
                f"{table.title(place)} has missing values, but they are not taken as unknown pairs. If it says which "
                f"pairs are edges, give {table.option([*ends_at, place])}, with 1 and 0 in it and no where= on it."
            )
        elif (
            place == weight and not holds_marks and not reading.needs_weights and 0 not in map(as_number, column.counts)
        ):
            reading.warn(
                f"A row in which {table.title(place)} is missing is taken as an unknown pair. If it is an edge that "
                f"only lacks that value, give {table.option(ends_at)}."
            )


def _is_a_mark(cell: str) -> bool:
    return as_number(cell) in (0, 1) or cell.lower() in ANSWERS


def _record_a_guess(table: EdgeTable, places: tuple[int, int], place: int, reading: Reading) -> None:
    """Keep what a later warning needs, in case the guessed weight drops edges."""
    remedy = f"{table.option([*places, place])} if it is, and {table.option(places)} if not"
    is_an_amount = names.names_an_amount(table.fields[place].name)
    reading.guessed_weight = GuessedWeight(table.title(place), remedy, is_an_amount)


def _unasked(table: EdgeTable, places: tuple[int, int], others: Sequence[Field], reading: Reading) -> int | None:
    """The column that is named as a weight; or else the only one of numbers after the ends that is no clock."""
    named = [field for field in others if field.name is not None and names.matches(names.WEIGHT, field.name)]
    for field in sorted(named, key=lambda field: not names.matches(names.SURELY_WEIGHT, field.name)):
        if names.matches(names.SURELY_WEIGHT, field.name) or field.column.kind != "text":
            return field.place
    later = [field for field in others if (field.place or 0) > max(places) and not field.selects_rows]
    if table.names:
        later = [field for field in later if not names.matches(_NOT_TO_BE_GUESSED, field.name or "")]
    candidates = [field for field in later[: ends.MOST_COLUMNS] if field.column.numeric and not _is_a_clock(field)]
    if not candidates:
        _doubt_a_clock(table, places, later, reading)
        return None
    if not table.names and candidates[0] is not later[0]:  # a weight without a name must follow the ends at once
        return None
    first = candidates[0].place or 0
    if len(candidates) > 1:
        if (candidates[0].column.values < 0).any():
            reading.warn(f"The values of {table.title(first)} are signed, and negative ones count as edges too.")
        doubt = (
            f"{titles(candidates)} may say which pairs are edges; "
            f"name one after the ends, as in {table.option([*places, first])}"
        )
        if any((field.column.values <= 0).any() for field in candidates):
            reading.unused_weights = doubt
        if reading.missing == "unknown" and any(_may_mark_ties(field.cells) for field in candidates):
            raise ValueError(f"unknown pairs need a column of ties, and {doubt}, or name just the ends")
        return None
    if _is_of_no_use(candidates[0].cells, reading):
        return None
    _record_a_guess(table, places, first, reading)
    return first


def _is_a_clock(field: Field) -> bool:
    """Counts that were sorted rise from 0 too, so a name for an amount outranks that sign."""
    return field.column.is_clock and (field.name is None or not names.says_how_much(field.name))


def _doubt_a_clock(table: EdgeTable, places: tuple[int, int], later: Sequence[Field], reading: Reading) -> None:
    """Any other column that rises from 0 may be sorted weights as well, whose zeros would be no edges."""
    for field in later[: ends.MOST_COLUMNS]:
        column = field.column
        if field.name is not None and (names.names_a_code(field.name) or names.names_a_moment(field.name)):
            continue
        is_like_counts = field is later[0] and column.is_like_small_counts
        may_be_counts = not column.distinct and (field.name is not None or is_like_counts)
        if column.rises_from_zero and may_be_counts:
            reading.warn(
                f"{field.title} rises from 0 and is taken for a clock, so the rows in which it is 0 are edges too. "
                f"Give {table.option([*places, field.place or 0])} if it is the weight, and {table.option(places)} "
                "if not."
            )


def _may_mark_ties(cells: Sequence[Any]) -> bool:
    """Whether some cells are 0 or have no value, as those of pairs without an edge and of unknown pairs are."""
    numbers = [as_number(text) if text else math.nan for text in set(map(spelling, cells))]
    return any(number is not None and (number == 0 or math.isnan(number)) for number in numbers)


def _is_of_no_use(cells: Sequence[Any], reading: Reading) -> bool:
    """Whether a column that nobody asked for has words among its numbers, none of which would drop an edge."""
    numbers = [as_number(text) for text in set(map(spelling, cells)) if text and text not in reading.na_values]
    return None in numbers and not _says_which_are_edges(numbers)


def _says_which_are_edges(numbers: Sequence[float | None]) -> bool:
    """Whether the numbers are only marks of 1, or some are 0 or less and so would drop an edge."""
    known = {number for number in numbers if number is not None and number == number}
    return known <= {1} or min(known) <= 0


def read(
    cells: Sequence[Any] | Array, field: Field, place: Place, reading: Reading, left_out: Iterable[Any] = ()
) -> Array | None:
    """The column's values. One that is only a guess, and that nobody asked for, cannot stop the reading."""
    if reading.guessed_weight and not reading.needs_weights and (cause := _why_unused(cells, field, reading)):
        reading.guessed_weight = None
        reading.note(f"{field.title} is not used after all, as it has {cause}")
        return None
    if isinstance(cells, np.ndarray) and reading.signs is None:
        return cells
    return values_in(
        list(cells), field.title, place, reading, is_a_column=True, left_out=left_out, beside=field.cells_beside()
    )


def _why_unused(cells: Sequence[Any] | Array, field: Field, reading: Reading) -> str | None:
    """What makes an unasked column unfit, which is words or gaps among its numbers; or None."""
    if isinstance(cells, np.ndarray):
        numbers: list[float | None] = np.unique(cells).tolist() if np.isnan(cells).any() else []
    elif _is_of_no_use(distinct := list(set(cells)), reading):
        word = min(text for text in map(spelling, distinct) if text and as_number(text) is None)
        return f"cells such as {quoted(word)}"
    else:
        numbers = [as_number(spelling(cell) or "nan") for cell in distinct]
    has_gaps = any(number != number for number in numbers)
    if not has_gaps or field.name is None or reading.missing or _says_which_are_edges(numbers):
        return None
    reading.warn(
        f"Rows without a value of {field.title} are edges too. If it is the weight, and those ties are unknown, "
        "give missing=."
    )
    return "gaps"
