"""Tells the fields that could hold weights from those of codes and times, by their names and their values.

A *measure* is a field of numbers that could be weights. A *code* is one whose numbers only name things, as ids do.
"""

from collections.abc import Sequence

from netmoments.readers.fields import names
from netmoments.readers.fields.field import Field

_FEWEST_ROWS = 5  # below this, weights may count 1, 2, 3 by chance


def measures(fields: Sequence[Field]) -> list[Field]:
    """The fields of numbers that could be weights. Times, ids and row numbers could not, nor marks beside others."""
    candidates = [field for field in fields if field.column.has_numbers and not is_time_or_code(field)]
    candidates = [field for field in candidates if not field.selects_rows]
    return [field for field in candidates if field.column.kind != "flag"] or candidates


def is_time_or_code(field: Field) -> bool:
    """A field without a name is judged by its values, and any other by its name unless it plainly numbers the rows."""
    column = field.column
    if _is_of_row_names(field):
        return True
    if field.name is None:
        return column.is_clock or (field.place == 0 and (column.rising or column.numbers_rows or column.may_be_times))
    is_first = field.place == 0 or (field.place == 1 and bool(field.table) and field.table[0].is_unheaded)
    if is_first and column.numbers_rows and len(column.cells) >= _FEWEST_ROWS:
        return True
    if column.is_unix_time and names.speaks_of_time(field.name):
        return True
    # A code is a whole number, which an `association_index` is not. Nor is it negative, as a `trust_index` may be.
    may_be_a_code = not column.has_fractions and not (column.values < -1).any()
    is_a_code = may_be_a_code and names.names_a_code(field.name)
    return (
        is_a_code
        or names.names_a_coordinate(field.name)
        or names.names_a_moment(field.name)
        or names.ends_in_a_time(field.name)
    )


def _is_of_row_names(field: Field) -> bool:
    """R and pandas leave theirs unheaded, in whatever order. Each level of an index stands before the named columns."""
    if not field.is_unheaded or field.place == 0:
        return field.is_unheaded
    later = field.table[(field.place or 0) + 1 :]
    return not field.column.has_fractions and any(other.name is not None for other in later)


def may_be_no_amount(field: Field) -> bool:
    """Whether it may hold codes or times. No list holds all their names, so only a name for an amount is sure."""
    column = field.column
    if field.name is not None and names.says_how_much(field.name):
        return False
    is_sorted = column.rising and len(column.counts) > 2 and len(column.cells) > 2 * _FEWEST_ROWS
    if column.has_fractions:  # which are no codes, but may be times, or places along an axis
        return is_sorted or not {"x", "y", "z"}.isdisjoint(names.words_of(field.name or ""))
    return field.name is not None or is_sorted or column.may_be_times


def may_be_a_duration(field: Field) -> bool:
    """Whether a field such as `contact_time` may say how long a tie lasted, rather than when."""
    if field.name is None or names.names_a_moment(field.name) or not names.ends_in_a_time(field.name):
        return False
    return (
        field.column.has_numbers and not field.column.is_clock and not names.key(field.name).endswith(("year", "date"))
    )


def holds_amounts_as_text(field: Field) -> bool:
    """Whether it has amounts such as `$12`, or lengths of time such as `00:01:30`, which could be meant as weights."""
    is_a_spelled_duration = names.names_a_duration(field.name) and field.column.kind in ("date", "text")
    return (field.column.has_units or is_a_spelled_duration) and not (field.selects_rows or field.column.has_numbers)


def is_surely_no_weight(field: Field) -> bool:
    """Stricter than `is_time_or_code`, for a field that is to be left unused without a warning."""
    if field.name is None:
        return field.column.is_clock or field.column.numbers_rows or _is_of_row_names(field)
    if names.words_of(field.name) == ["time"]:  # how long, or when?
        return field.column.is_clock or field.column.rising
    if names.ends_in_a_time(field.name) and field.column.rises_from_zero and not names.names_a_moment(field.name):
        return False  # it may be a sorted `contact_time`
    is_an_index = names.words_of(field.name)[-1:] == ["index"]
    may_be_a_measure = (is_an_index or names.is_a_plural(field.name)) and not field.column.distinct
    return is_time_or_code(field) and not may_be_a_measure
