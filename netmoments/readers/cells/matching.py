"""Finds a cell among the values that a user gave, as in `where=` and `signs=`."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.plain import plain


class WantedValues:
    """Text matches any spelling of itself, and a number any cell that has its value. None matches an empty cell."""

    def __init__(self, given: Iterable[Any]) -> None:
        self.given = [plain(value) for value in given]
        if rounded := [value for value in self.given if isinstance(value, float) and 2**53 <= abs(value) < 2**64]:
            raise ValueError(f"as a float, {rounded[0]:.0f} has lost its last digits; give it as an integer or as text")
        self._by_text = {_text(value): place for place, value in enumerate(self.given)}
        self._by_number = {float(value): place for place, value in enumerate(self.given) if _is_a_float(value)}
        # A column of 32-bit floats holds 0.1 as 0.10000000149..., which must match too.
        in_single_precision = {
            float(np.float32(number)): place for number, place in self._by_number.items() if abs(number) < 2**24
        }
        self._by_number = in_single_precision | self._by_number

    def place_of(self, cell: Any) -> int | None:
        """The place among the given values of the one that the cell holds, or None."""
        text = _text(cell)
        if text in self._by_text or not self._by_number:
            return self._by_text.get(text)
        number = as_number(text)
        return None if number is None else self._by_number.get(number)


def _is_a_float(value: Any) -> bool:
    """Whether it is a number that a float tells from its neighbours. A longer id is matched by its digits."""
    return isinstance(value, float) or (isinstance(value, numbers.Real) and abs(float(value)) < 2**53)


def _text(value: Any) -> str:
    text = spelling(value).removesuffix(" 00:00:00")  # a date
    return text.lower() if text.lower() in ("true", "false") else text
