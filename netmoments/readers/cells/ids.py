"""The spellings of one id: 7, 7.0 and '7 ' are the same, and so are 100000 and 1e+05. But 007 is not 7."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from netmoments.readers.cells.plain import plain

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
# 7.0, or 1.5e+05, whose groups are the decimals, the letter and the exponent.
_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:[.,]0+|(?:[.,]([0-9]+))?([eE])\+([0-9]{1,2}))")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_MOST_DECIMALS_FROM_R = 4  # C's %g, which rounds, writes five


def clean(cell: str) -> str:
    """Without outer blanks and invisible characters, and with one spelling of each accented letter."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()


def as_integer(label: str) -> int | None:
    """The integer that a label spells, or None.

    >>> [as_integer(label) for label in ("7", "7.0", "7.0e+00", "1e+05")]
    [7, 7, 7, 100000]

    Leading zeros make a label of its own. And 1.23E+11 is what a spreadsheet leaves of many different labels.

    >>> as_integer("007"), as_integer("1.23E+11")
    (None, None)
    """
    if INTEGER.fullmatch(label):
        return int(label) if abs(int(label)) < 2**63 else None
    match = _FLOAT.fullmatch(label)
    if not match:
        return None
    decimals, letter, power = match.groups()
    n_decimals = len(decimals or "")
    exponent = int(power or 0)
    has_all_digits = exponent <= max(n_decimals, 4)
    # R writes a round number with an exponent where that is shorter, and never rounds it.
    is_from_r = letter == "e" and n_decimals <= _MOST_DECIMALS_FROM_R and len(label.lstrip("-")) <= exponent
    if not (has_all_digits or is_from_r):
        return None
    value = float(label.replace(",", "."))
    return int(value) if value.is_integer() and abs(value) < 2**53 else None


def spelling(value: Any) -> str:
    """The one text that all spellings of an id or a level share. It is empty for a missing value."""
    if type(value) is int:
        return str(value)
    # A quick way for most labels: text that has no outer blanks and cannot be a number such as 7.0.
    if type(value) is str and value.isascii() and (value.isalnum() or (value[:1].isalpha() and value[-1] > " ")):
        return value
    value = plain(value)
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = clean(str(value))
    number = as_integer(text) if text[-1:].isdecimal() and not text.isdecimal() else None
    return text if number is None else str(number)


def rows_by_number(cells: Sequence[Any]) -> list[int] | None:
    """The row of each number in turn, if the cells are the numbers from 0 or from 1 in some order; else None."""
    row_of = {spelling(cell).lstrip("0") or "0": row for row, cell in enumerate(cells) if spelling(cell)}
    for first in (0, 1):
        numbers = [str(number) for number in range(first, first + len(cells))]
        if row_of.keys() == set(numbers):
            return [row_of[number] for number in numbers]
    return None


def is_a_shuffled_count(cells: Sequence[Any]) -> bool:
    """Whether the cells are the numbers from 0 or from 1, out of order."""
    return rows_by_number(cells) not in (None, list(range(len(cells))))


def folded(label: str) -> str:
    """What is left of a label without case, width, spacing, padding and final punctuation."""
    bare = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".,;:")
    return bare.lstrip("0+") if bare.lstrip("+").isdecimal() else bare


def first_twins(labels: list[str]) -> tuple[str, str] | None:
    """The first two of these distinct labels that fold to the same."""
    first: dict[str, str] = {}
    for label in labels:
        twin = first.setdefault(folded(label), label)
        if twin != label:
            return twin, label
    return None


def digits_of(cell: Any) -> str:
    """The number in an id such as `P03`, without leading zeros."""
    return re.sub(r"\D", "", spelling(cell)).lstrip("0")
