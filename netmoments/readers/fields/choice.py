"""Chooses the field that gives the edges their weights or signs, where an option asks for those.

The user's word comes first, and then a field's name. Otherwise one field must be the only candidate.
`measures` says which fields are candidates.
"""

import collections
import math
import re
from collections.abc import Sequence

import numpy as np

from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.signs import sign_of_word
from netmoments.readers.fields import names
from netmoments.readers.fields.field import Field, titles
from netmoments.readers.fields.measures import (
    holds_amounts_as_text,
    is_surely_no_weight,
    is_time_or_code,
    may_be_a_duration,
    may_be_no_amount,
    measures,
)
from netmoments.readers.reading import Reading

_MOST_OPTIONS = 6  # that a message spells out
_LEAST_ID = 10**6  # whole numbers that are all so large may be ids, as those of PubMed are


def field_of_values(fields: Sequence[Field], reading: Reading) -> Field | None:
    """The field of weights or signs, or None if the edges have no values. `fields` are all but the ends."""
    if reading.signed and (chosen := _of_signs(fields, reading)) is not None:
        return chosen
    chosen = _named_as_weight(fields, reading) or _only_measure(fields, reading)
    if chosen is None:
        say_what_is_unused(fields, reading)
    return chosen


def _with_name(fields: Sequence[Field], pattern: re.Pattern[str]) -> list[Field]:
    return [field for field in fields if field.name is not None and names.matches(pattern, field.name)]


def _named_as_weight(fields: Sequence[Field], reading: Reading) -> Field | None:
    """`weight` outranks `value`, `strength` and `w`, which count only if they hold numbers, with or without units."""
    candidates = [field for field in fields if field.name == "weight"] or _with_name(fields, names.SURELY_WEIGHT)
    less_sure = [] if candidates else _with_name(fields, names.WEIGHT)
    candidates = candidates or [field for field in less_sure if field.column.has_numbers]
    candidates = candidates or [field for field in less_sure if field.column.has_units]  # which are refused later
    if not candidates:
        return None
    chosen = _the_one(candidates, reading)
    others = [field for field in fields if field is not chosen]
    may_be_a_default = others and reading.weighted and (chosen.column.values == 1).all()
    if may_be_a_default and (rivals := measures(others)):
        reading.warn(f"Every {chosen.title} is 1. For other weights, give {_options(rivals, reading)}.")
    return chosen


def _only_measure(fields: Sequence[Field], reading: Reading) -> Field | None:
    """The one measure, where no field is named as a weight. It is an error if several have an equal right."""
    candidates = measures(fields)
    if not candidates:
        return _without_a_measure(fields, reading)
    if (by_custom := _by_custom(fields, candidates, reading)) is not None:
        return by_custom
    chosen = _the_one(candidates, reading)
    _doubt_the_measure(chosen, fields, reading)
    return chosen


def _by_custom(fields: Sequence[Field], candidates: Sequence[Field], reading: Reading) -> Field | None:
    """A table without names has its weight after its ends, by a custom that many collections share.

    That column is taken, with a warning, where it is not the only candidate but may still hold weights.
    """
    usual = next((field for field in fields if field.place == _place_after_the_ends(fields)), None)
    if usual is None or any(field.name is not None for field in (usual, *candidates)) or candidates == [usual]:
        return None
    # Counts that were sorted upwards from 0 pass for a clock, and so are no candidate.
    may_be_sorted_counts = usual.column.is_like_small_counts and not usual.selects_rows
    if usual not in candidates and not may_be_sorted_counts:
        if usual.column.rises_from_zero and len(candidates) == 1:
            warn_of_a_guess(candidates[0], reading)
        return None
    warn_of_a_guess(usual, reading)
    are_others_likelier = not usual.column.has_fractions and any(field.column.has_fractions for field in candidates)
    if are_others_likelier:  # so that even a cut is in doubt
        reading.warn(_a_guess(usual, reading))
    return usual


def _doubt_the_measure(chosen: Field, fields: Sequence[Field], reading: Reading) -> None:
    """Warn where the only measure among the `fields` may hold ids or times, or be small for a strong tie."""
    column = chosen.column
    may_be_ids = chosen.name is None and np.nanmin(column.values) >= _LEAST_ID and column.kind == "integer"
    may_be_times = column.is_unix_time or (chosen.name is not None and names.speaks_of_time(chosen.name))
    has_a_rival = any(map(may_be_a_duration, fields)) and not names.says_how_much(chosen.name or "")
    if may_be_ids or may_be_times or has_a_rival:
        warn_of_a_guess(chosen, reading)
    if reading.may_count_rows and (may_be_times or may_be_no_amount(chosen)):
        reading.doubt_of_values = _a_guess(chosen, reading)
    if rivals := [field for field in fields if holds_amounts_as_text(field)]:
        reading.warn(
            f"The values were taken from {chosen.title}, as the amounts in {titles(rivals)} are no plain numbers. To "
            f"use those, turn them into numbers; and if not, give {_options([chosen], reading)}."
        )
    if chosen.name is not None and names.names_a_weakness(chosen.name) and not reading.signed:
        reading.warn(
            f"{chosen.title} is taken as the weight, so the greater it is the stronger the tie. If small values are "
            f"the strong ones, transform them; and if not, give {_options([chosen], reading)}."
        )


def _place_after_the_ends(fields: Sequence[Field]) -> int:
    """`fields` are all but the ends, before which a time or a layer may stand."""
    return 3 if any(field.place == 0 for field in fields) else 2


def _without_a_measure(fields: Sequence[Field], reading: Reading) -> Field | None:
    """A last guess at the weights, or None, after which the repeated rows are counted instead.

    The guess is an unnamed column after the ends, or one of which `where=` keeps several numbers.
    A field that may hold amounts, such as `45%` or `contact_time`, is an error, lest it be passed over.
    """
    for field in fields:
        follows_the_ends = (
            field.name is None and field.place == _place_after_the_ends(fields) and not field.selects_rows
        )
        follows_the_ends &= field.place == 2 or not field.column.is_time
        still_varies = field.n_selected > 1 and not is_time_or_code(field)
        if field.column.numeric and (follows_the_ends or still_varies):
            warn_of_a_guess(field, reading)
            return field
    amounts = [field for field in fields if field.column.has_units or may_be_a_duration(field)]
    if amounts and reading.may_count_rows:
        counting = "; to count repeated rows, name just the ends in columns=" if amounts[0].place is not None else ""
        raise ValueError(f"the weights may be in {titles(amounts)}; if so, give {_options(amounts, reading)}{counting}")
    return None


def warn_of_a_guess(field: Field, reading: Reading) -> None:
    """A cut by any column but a clock is plain enough from the notes."""
    if reading.keeps_values:
        reading.warn(_a_guess(field, reading))
    elif field.column.may_be_times or field.column.is_unix_time or field.column.is_clock:
        reading.warn(
            f"The edges are cut by {field.title}, which looks like a time. If that is right, name it after the ends "
            "in columns=; and to count repeated rows, name just the ends."
        )


def _a_guess(field: Field, reading: Reading) -> str:
    remedy = f"give {_options([field], reading)}"
    if not reading.keeps_values and field.place is not None:
        remedy = "name it after the ends in columns="
    return f"The values were taken from {field.title}, which is a guess. If it is right, {remedy}."


def say_what_is_unused(fields: Sequence[Field], reading: Reading) -> None:
    """No field gives the values. Keep the ones that the user may have meant, for the messages that follow."""
    if reading.signed:
        if coded := [field for field in fields if 0 < len(field.column.counts) <= _MOST_OPTIONS]:
            reading.other_values = f"give {_options(coded, reading)}, with signs= for its codes"
        return
    # Lengths of time such as 00:01:30 are no numbers, but their name shows them to be amounts.
    spelled_out = [field for field in fields if not field.column.has_numbers and names.names_a_duration(field.name)]
    if spelled_out and reading.may_count_rows:
        reading.warn(
            f"The weights are the numbers of repeated rows, and {titles(spelled_out)} is not used. "
            "To use it, turn it into numbers."
        )
    numbers = [field for field in fields if field.column.has_numbers and not names.is_left_by_a_conversion(field.name)]
    if not numbers:
        return
    reading.other_values = f"give {_options(numbers, reading)}"
    doubted = [field for field in numbers if not is_surely_no_weight(field)]
    if doubted and reading.may_count_rows:
        reading.warn(
            f"The weights are the numbers of repeated rows, and {titles(doubted)} is not used. "
            f"To use it, give {_options(doubted, reading)}."
        )


def _of_signs(fields: Sequence[Field], reading: Reading) -> Field | None:
    """The field that is named so; else the one that holds signs; else the one with negative numbers."""
    named_as_sign = [field for field in fields if field.name == "sign"] or _with_name(fields, names.SIGN)
    if named_as_sign:
        return _the_one(named_as_sign, reading)
    fields = [field for field in fields if names.key(field.name) != "strand"]  # of DNA, which is also + or -
    signs_in = {field: _signs_shown(field, reading) for field in fields}
    with_both_signs = [field for field in fields if len(signs_in[field]) == 2]
    if reading.signs is not None:
        with_codes = with_both_signs or [field for field in fields if signs_in[field]]
        return _the_one(with_codes, reading) if with_codes else None

    negative = [field for field in measures(fields) if field not in with_both_signs and (field.column.values < 0).any()]
    weights = _with_name(fields, names.WEIGHT)
    signed_weights = [field for field in negative if field in weights]
    # A weight with negative values is taken, unless a field of signs contradicts it.
    if signed_weights and all(_agree(signed_weights[0], field, reading) for field in with_both_signs):
        return _named_as_weight(signed_weights, reading)
    if with_both_signs:
        # Words such as "inhibits" outrank a measure that disagrees, with a warning. Bare symbols or numbers do not.
        first = with_both_signs[0]
        are_words = any(cell[:1].isalpha() for cell in first.column.counts)
        rivals = [field for field in negative if not _agree(field, first, reading)]
        chosen = _the_one(with_both_signs + (signed_weights or ([] if are_words else rivals)), reading)
        if rivals:
            reading.warn(
                f"The signs are taken from {chosen.title}, but those of {titles(rivals)} disagree. Give "
                f"{_options([chosen, *rivals], reading)}."
            )
        return chosen
    if negative:
        chosen = _the_one(negative, reading)
        if weights:
            warn_of_a_guess(chosen, reading)
        return chosen
    with_one_sign = [field for field in fields if signs_in[field] and not field.column.has_numbers]
    return _the_one(with_one_sign, reading) if with_one_sign and not weights else None


def _sign(cell: str, reading: Reading) -> float | None:
    """The sign in a code of the user's, a usual word, or one of 1, 0 and -1. NaN if it is unknown; else None."""
    if reading.signs is not None and (sign := reading.signs.sign_of(cell)) is not None:
        return sign
    if cell in reading.na_values:
        return math.nan
    if (sign := sign_of_word(cell)) is not None:
        return sign
    number = as_number(cell)
    if number is None:
        return None
    if math.isnan(number) or number in reading.na_values:
        return math.nan
    is_a_sign = number in (-1, 0, 1) and not cell.isalpha()  # True and False are none
    return number if is_a_sign and reading.signs is None else None


def _signs_shown(field: Field, reading: Reading) -> set[float]:
    """Which signs it holds; or none, unless it is a field of signs. A few other words are allowed, but no numbers."""
    counts = collections.Counter(field.cells)
    signs = {cell: _sign(cell, reading) for cell in counts}
    others = [cell for cell, sign in signs.items() if sign is None]
    n_signs = sum(counts[cell] for cell, sign in signs.items() if sign in (-1, 1))
    n_others = sum(counts[cell] for cell in others)
    has_other_numbers = any(as_number(cell) is not None for cell in others)
    if reading.signs is None:
        if n_signs <= n_others or has_other_numbers:
            return set()
    elif has_other_numbers and len(others) > _MOST_OPTIONS:  # signs= may leave a few codes unexplained
        return set()
    return {sign for sign in signs.values() if sign is not None and sign in (-1, 1)}


def _agree(weights: Field, signs: Field, reading: Reading) -> bool:
    """Whether no sampled edge has a weight and a sign that are opposed."""
    if len(weights.cells) != len(signs.cells):
        return False
    shown = np.array([_sign(cell, reading) for cell in signs.cells], float)
    return not (shown * weights.column.values < 0).any()


def _the_one(candidates: Sequence[Field], reading: Reading) -> Field:
    """The only candidate; or an error that lists them, with the option for each."""
    if len(candidates) == 1:
        return candidates[0]
    if reading.keeps_values:
        raise ValueError(f"the values could be {titles(candidates)}; give {_options(candidates, reading)}")
    option = "threshold" if reading.density is None else "density"
    without_weights = ", or name it after the ends in columns=" if candidates[0].place is not None else ""
    raise ValueError(
        f"{option}= could apply to {titles(candidates)}; give {_options(candidates, reading)}, which keeps the weights"
        + without_weights
    )


def _options(fields: Sequence[Field], reading: Reading) -> str:
    """Such as "weighted='count' or weighted='score'"."""
    option = "signed" if reading.signed else "weighted"
    return " or ".join(f"{option}={field.argument}" for field in fields[:_MOST_OPTIONS])
