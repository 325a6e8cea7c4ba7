"""Turns the cells of the chosen field into the weights or the signs of the edges. NaN marks a missing tie."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.cells.ids import clean, spelling
from netmoments.readers.cells.numbers import Notation, has_ambiguous_numbers, notation_of
from netmoments.readers.cells.plain import plain
from netmoments.readers.cells.signs import sign_of_word
from netmoments.readers.reading import Reading

_MOST_WORDS = 6  # that a message lists
Place = Callable[[int], str]  # where the cell of this number stands, such as "line 7"


def values_in(
    cells: Sequence[Any],
    title: str,
    place: Place,
    reading: Reading,
    *,
    is_a_column: bool = False,
    left_out: Iterable[Any] = (),
    beside: Iterable[str] = (),
) -> Array:
    """The weight or sign in each of the `cells`, which are text, numbers or None.

    A missing value among text is refused here, where its place is known. `title` and `place` are for such messages.
    `left_out` are the field's cells in the rows that `where=` does not keep. They too show how it writes numbers,
    and failing that the cells `beside` it in its table do.
    """
    kinds = set(map(type, cells))
    if str not in kinds and reading.signs is None:
        with contextlib.suppress(TypeError, ValueError):
            return np.fromiter(map(float, cells), float, len(cells))
    texts = cells if kinds == {str} else list(map(_as_text, cells))
    distinct = list(dict.fromkeys(texts))
    may_be_read_two_ways = reading.needs_weights and has_ambiguous_numbers(distinct)
    others = dict.fromkeys(map(_as_text, left_out)) if may_be_read_two_ways else {}
    notation = column_notation([*distinct, *others], reading, beside)
    value_of = {text: _value(clean(text), notation, reading) for text in distinct}
    unreadable = [text for text in distinct if value_of[text] is None or math.isinf(value_of[text] or 0)]
    missing = [text for text in distinct if value_of[text] != value_of[text]]  # only NaN differs from itself
    if reading.signed:
        _check_signs(unreadable, missing, len(distinct), title, lambda text: place(texts.index(text)), reading)
        value_of |= dict.fromkeys(unreadable, math.nan)
    elif unreadable or (missing and not reading.missing):
        first = (unreadable or missing)[0]
        other_remedy = " name just the two ends in columns=," if is_a_column else ""
        raise ValueError(
            f"{place(texts.index(first))} has {quoted(first)} where its weight should be, which is not a number; "
            f"mend it,{other_remedy} or say with missing= and na_values= what an unknown tie becomes"
        )
    return np.array([value_of[text] for text in texts], float)


def column_notation(cells: Sequence[str], reading: Reading, beside: Iterable[str] = ()) -> Notation:
    """How the numbers are written, which matters only where their sizes do."""
    notation = notation_of(map(clean, cells), beside) if reading.needs_weights else Notation()
    if notation.note:
        reading.note(notation.note)
    if notation.warning:
        reading.warn(notation.warning)
    return notation


def _as_text(cell: Any) -> str:
    """A cell as text. The float 1.234 becomes "1.234e0", so that its point cannot be taken to part thousands."""
    cell = plain(cell)
    if isinstance(cell, float) and not cell.is_integer():
        return f"{cell!r}e0" if "e" not in repr(cell) and math.isfinite(cell) else repr(cell)
    return spelling(cell)


def _value(text: str, notation: Notation, reading: Reading) -> float | None:
    """The value of one cell: NaN if it says that it is missing, and None if it cannot be read."""
    if reading.signs is not None and (sign := reading.signs.sign_of(text)) is not None:
        return sign
    if not text or text in reading.na_values:
        return math.nan
    if reading.signed and (sign := sign_of_word(text)) is not None:
        return sign
    number = notation.number(text)
    if reading.signs is None or number is None or number == 0 or math.isnan(number):
        return number
    return math.nan if number in reading.na_values else None  # a code that signs= does not explain


def _check_signs(
    unreadable: list[str],
    missing: list[str],
    n_distinct: int,
    title: str,
    place: Callable[[str], str],
    reading: Reading,
) -> None:
    """An unknown sign is a missing tie. A word that we do not know may be a sign, so it is always named."""
    words = ", ".join(map(quoted, unreadable[:_MOST_WORDS])) + (", ..." if len(unreadable) > _MOST_WORDS else "")
    if unreadable and len(unreadable) + len(missing) == n_distinct:
        raise ValueError(f"{title} holds {words}, and no known sign; say what they mean, as in {_example(unreadable)}")
    if unreadable and not reading.missing:
        raise ValueError(
            f"{place(unreadable[0])} has no known sign: {title} holds {words}. Say what that means, as in "
            f"{_example(unreadable)}; or give missing='absent' to read an unknown sign as no edge, or missing='drop'"
        )
    if missing and not reading.missing:
        raise ValueError(
            f"{place(missing[0])} has no sign, as {title} is {quoted(missing[0]) if missing[0] else 'empty'} there; "
            "give missing='absent' to read an unknown sign as no edge, or missing='drop' to leave out a few nodes"
        )
    if unreadable:
        reading.warn(f"These values of {title} are read as unknown signs: {words}. If one is a sign, give signs=.")


def _example(codes: list[str]) -> str:
    """A `signs=` for the first two codes, to show its form."""
    pairs = [f"{quoted(code)}: '{sign}'" for code, sign in zip(codes, "+-", strict=False)]
    return f"signs={{{', '.join(pairs)}}}"
