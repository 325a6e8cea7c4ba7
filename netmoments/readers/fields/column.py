"""A sample of one field's cells, and the kind of values that it shows."""

import collections
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments.readers.cells.ids import as_integer
from netmoments.readers.cells.numbers import as_number

_DATE = re.compile(r"\d{4}[-/]\d\d?([-/]\d\d?)?([ T].*)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}( .*)?|\d\d?:\d\d(:[\d.]+)?")
_WITH_A_UNIT = re.compile(r"-?[$€£¥] ?-?\d[\d.,]*|-?\d[\d.,]*( ?[%$€£¥]| ?\*{1,3}| [a-zµ]{1,4})")
_EPOCH_SECONDS = 10**8  # 1973: an integer that large may be a time
_UNIX_TIMES = 6.3e8, 2.2e9
_UNITS = 1, 1e3, 1e6, 1e9  # in a second
_LARGE_COUNT = 1000
_MOST_COUNTS = 50  # distinct ones
_NUMBERS = ("integer", "real", "flag")
_SAMPLE_ROWS = 4000
_FEWEST_SAMPLE_ROWS = 60
_SAMPLE_CELLS = 100_000


def sample_size(n_fields: int) -> int:
    """How many rows to sample, which is fewer in a wide table."""
    return max(min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(n_fields, 1)), _FEWEST_SAMPLE_ROWS)


def has_one_value_for_each(keys: Sequence[str], values: Sequence[str]) -> bool:
    """Whether equal keys always stand beside equal values, as a node stands beside its class."""
    return len(set(zip(keys, values, strict=True))) == len(set(keys))


class SampledColumn:
    """The sampled cells of one column, as text.

    Attributes
    ----------
    kind
        That of most filled cells: "integer", "real", "flag" (such as True or no), "date", "text" or "missing".
    numeric
        Whether that kind is one of the first three.
    counts
        How often each cell occurs, apart from the missing ones.
    distinct
        Whether all cells differ, and none is missing.
    values
        The cells as numbers, with 0 for text and blanks. It is empty unless the column is one of numbers.
    rising
        Whether the numbers never fall.
    """

    def __init__(self, cells: Sequence[str], name: Any = None) -> None:
        self.name = name
        self.cells = cells
        kinds = {cell: _kind(cell) for cell in set(cells)}
        self._n_of_kind = collections.Counter(kinds[cell] for cell in cells if cell)
        self.kind = self._n_of_kind.most_common(1)[0][0] if self._n_of_kind else "missing"
        self.numeric = self.kind in _NUMBERS
        self.counts = collections.Counter(cell for cell in cells if kinds[cell] != "missing")
        self.distinct = len(self.counts) == len(cells)
        is_of_numbers = self.numeric or self.has_numbers
        self.values = np.array([as_number(cell) or 0.0 for cell in cells] if is_of_numbers else [])
        self.rising = self.numeric and bool((np.diff(self.values) >= 0).all())

    @property
    def has_numbers(self) -> bool:
        """Whether most of the cells that are not missing are numbers."""
        return 2 * sum(self._n_of_kind[kind] for kind in _NUMBERS) > self.counts.total()

    @property
    def has_fractions(self) -> bool:
        """Whether some of its numbers are not whole."""
        return bool((self.values[np.isfinite(self.values)] % 1).any())

    @property
    def has_units(self) -> bool:
        """Whether most cells are amounts such as 45%, $12 or 3 kg, or have stars for their significance."""
        n_amounts = sum(count for cell, count in self.counts.items() if _WITH_A_UNIT.fullmatch(cell))
        return 2 * n_amounts > self.counts.total()

    @property
    def numbers_rows(self) -> bool:
        """Whether it counts up from 0 or 1. Only the start is checked, as the rest of a sample may skip rows."""
        start = self.values[:60]
        return self.kind == "integer" and self.distinct and start[0] in (0, 1) and bool((np.diff(start) == 1).all())

    @property
    def is_time(self) -> bool:
        """Whether it holds dates, or numbers large enough to be the seconds since 1970."""
        return self.kind == "date" or (self.numeric and bool(np.nanmin(self.values) >= _EPOCH_SECONDS))

    @property
    def is_unix_time(self) -> bool:
        """Whether all its numbers fall between 1990 and 2039, as seconds since 1970 or as a smaller unit."""
        known = self.values[self.values > 0] if self.numeric else self.values[:0]
        if not known.size or known.size < self.counts.total():
            return False
        return any(_UNIX_TIMES[0] * unit <= known.min() and known.max() <= _UNIX_TIMES[1] * unit for unit in _UNITS)

    @property
    def may_be_times(self) -> bool:
        """Whether it holds whole numbers as large as years or seconds are, and as counts seldom are."""
        return self.kind == "integer" and bool(np.nanmedian(self.values) >= _LARGE_COUNT)

    @property
    def is_like_small_counts(self) -> bool:
        """Whether a few whole numbers fill it, among them 1. A clock mostly has more values, or wider steps."""
        has_few_values = len(self.counts) <= _MOST_COUNTS and len(self.cells) > 2 * len(self.counts)
        return self.kind == "integer" and has_few_values and "1" in self.counts

    @property
    def rises_from_zero(self) -> bool:
        """Whether it passes for a clock only because it rises from 0, as sorted counts do too."""
        return self.is_clock and not self.is_time

    @property
    def is_clock(self) -> bool:
        """Whole numbers that rise from 0 in several steps are a clock, and so are the seconds since 1970."""
        from_zero = self.kind == "integer" and self.rising and self.values[0] == 0
        return self.is_time or (from_zero and len(self.counts) > 2 and len(self.cells) > 4)


def _kind(cell: str) -> str:
    value = as_number(cell)
    if not cell or value != value:
        return "missing"
    if value is None:
        return "date" if _DATE.fullmatch(cell) else "text"
    if cell.isdecimal() or as_integer(cell) is not None:
        return "integer"
    return "flag" if cell.isalpha() else "real"
