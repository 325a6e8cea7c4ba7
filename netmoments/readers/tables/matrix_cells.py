"""What a cell of a matrix holds: a number, a mark of a missing value, a tick, nothing, or text."""

import functools
import math
from collections.abc import Callable

import numpy as np

from netmoments._types import Array
from netmoments.readers.cells.levels import SPREADSHEET_ERROR
from netmoments.readers.cells.numbers import Notation
from netmoments.readers.reading import Reading

# These stand for such cells among the numbers of a matrix. Both lie below any real value, and BLANK is the lower,
# so `values <= TICK` finds both.
BLANK = -2e300
TICK = -1e300
_TICKS = {"x", "X", "×", "*", "+", "/", "\\", "✓", "✔", "•"}


def value_reader(reading: Reading, notation: Notation | None = None) -> Callable[[str], float | None]:
    """`as_number` for the body of a matrix. A spreadsheet's error is infinite, as it belongs there but is no use."""
    marks = {"": BLANK, **dict.fromkeys(_TICKS, TICK), **dict.fromkeys(reading.na_values, math.nan)}
    number_in = (notation or Notation()).number

    @functools.lru_cache(maxsize=4096)
    def value_of(cell: str) -> float | None:
        value = marks[cell] if cell in marks else number_in(cell)
        return math.inf if value is None and SPREADSHEET_ERROR.fullmatch(cell) else value

    return value_of


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the blank ones at their end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def is_lower_triangle(values: Array) -> bool:
    """Whether the first row has one value, and every cell above the diagonal is blank."""
    is_filled = values != BLANK
    return bool(len(values) > 2 and is_filled[0, 0] and not np.triu(is_filled, 1).any())


def counts_up(line: Array) -> bool:
    """Whether each number is one more than the last, as in 4, 5, 6."""
    return bool((np.diff(line) == 1).all())
