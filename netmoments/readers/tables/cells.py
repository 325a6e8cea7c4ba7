"""What a cell of a table holds: a number, a mark of a missing value, a tick, nothing, or text."""

import functools
import math
import re
from collections.abc import Callable, Iterable

from netmoments._text import quoted
from netmoments.readers.building.labels import SPREADSHEET_ERROR
from netmoments.readers.reading import Reading
from netmoments.readers.tables.text import as_number

BLANK, TICK = -2e300, -1e300  # these stand for such cells among the numbers of a matrix
_MARKED_NUMBER, _THOUSANDS = re.compile(r"[-+]?\d*[.,]\d+"), re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_TICKS = {"x", "X", "×", "*", "+", "/", "\\", "✓", "✔", "•"}


def value_reader(reading: Reading) -> Callable[[str], float | None]:
    """`as_number` for the body of a matrix. A spreadsheet's error is infinite, as it belongs there but is no use."""
    marks = {"": BLANK, **dict.fromkeys(_TICKS, TICK), **dict.fromkeys(reading.na_values, math.nan)}

    @functools.lru_cache(maxsize=4096)
    def value_of(cell: str) -> float | None:
        value = marks[cell] if cell in marks else as_number(cell)
        return math.inf if value is None and SPREADSHEET_ERROR.fullmatch(cell) else value

    return value_of


def check_separators(cells: Iterable[str], n_values: int, reading: Reading) -> None:
    """Where the sizes of the numbers matter, refuse those in which a mark may part thousands and not decimals."""
    if not reading.needs_weights:
        return
    marked = [cell for cell in cells if ("," in cell or "." in cell) and _MARKED_NUMBER.fullmatch(cell)]
    commas, points = ([cell for cell in marked if mark in cell] for mark in ",.")
    if points and not commas and 2 * len(points) < n_values and all(map(_THOUSANDS.fullmatch, points)):
        reading.warn(
            f"{quoted(points[0])} is read with a decimal point, but most values are whole. "
            "Remove any thousands separators."
        )
    doubtful = [own[0] for own in (commas, points if commas else []) if own and all(map(_THOUSANDS.fullmatch, own))]
    if doubtful:
        raise ValueError(
            f"{quoted(doubtful[0])} may have a thousands separator or a decimal mark; "
            "save the numbers without separators, and with a point for decimals"
        )


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
