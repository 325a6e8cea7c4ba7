"""Numbers as people write them: with a decimal point or comma, and with their digits in groups.

A *mark* is a comma or a point. Most cells show what theirs means, as 0,5 and 1,200,000 do. A cell such as 1,250 is
*ambiguous*: it may be 1250 or 1.25. The other cells of its column then decide, and the result is a `Notation`.
"""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from netmoments._text import quoted

_WORDS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0, "wahr": 1.0, "falsch": 0.0, "vrai": 1.0, "faux": 0.0}
_WORDS |= dict.fromkeys(["na", "n/a", "#n/a", "<na>", "nan", "null", "none", "?", ".", "-", "--", "–", "—"], math.nan)

# 1,234,567.8 or 1.234.567,8 or 1 234 567,8 or 1'234'567.8; and India's 12,34,567.8.
_GROUPED = re.compile(
    r"""(?x) [-+]?
    (?: [1-9]\d{0,2} (?P<mark>[,.\ '\u2019\u00a0\u2009\u202f]) \d{3} (?:(?P=mark)\d{3})*
      | [1-9]\d? (?:,\d\d)+ ,\d{3} )
    (?: (?P<decimal>[.,]) \d+ )?"""
)
_INTERNET_ADDRESS = re.compile(r"(?:(?:1?\d?\d|2[0-4]\d|25[0-5])\.){3}(?:1\d\d|2[0-4]\d|25[0-5]|0\d\d)")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,250 may be a thousand times 1.25
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")
_WHOLE = re.compile(r"[-+]?[1-9]\d*")
_THREE_DIGITS = re.compile(r"[.,]\d{3}(?!\d)")  # a quick sign that some cell may have groups
_FIRST_CELLS = 10_000
_OTHER_MARK = {",": ".", ".": ","}


def as_number(cell: str) -> float | None:
    """A cell's value: NaN for a mark of a missing value, and None for other text.

    A lone comma or point is a decimal mark here. Only the whole column can show otherwise; see `notation_of`.
    """
    if "_" in cell:  # Python would read 1_000 as a number
        return None
    cell = cell.replace("−", "-")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        pass
    if grouped := _grouped(cell):
        return float(cell.replace(grouped["mark"] or ",", "").replace(",", "."))
    return _WORDS.get(cell.lower())


def _grouped(cell: str) -> re.Match[str] | None:
    """The match of a number with its digits in groups. An address such as 192.168.100.200 is none."""
    match = _GROUPED.fullmatch(cell)
    if match is None or match["decimal"] == (match["mark"] or ",") or _INTERNET_ADDRESS.fullmatch(cell):
        return None
    return match


class Notation(NamedTuple):
    """How a column writes its numbers, and what the user should be told of that."""

    thousands: str = ""  # the comma or the point, if it parts groups of digits
    note: str | None = None
    warning: str | None = None

    def number(self, cell: str) -> float | None:
        """`as_number`, but with an ambiguous cell read as this column writes it."""
        if self.thousands and self.thousands in cell and _AMBIGUOUS.fullmatch(cell.replace("−", "-")):
            return as_number(cell.replace(self.thousands, ""))
        return as_number(cell)


class MarkEvidence:
    """What some cells show of the marks in their numbers."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.ambiguous: dict[str, list[str]] = {}  # by their mark
        self.decimal_marks: set[str] = set()
        self.thousands_marks: set[str] = set()
        self.greatest_whole = 0.0  # in size, of the numbers without any mark
        self.has_hundreds = False  # whether some number lies just below those that need a separator
        for cell in dict.fromkeys(cells):
            self._see(cell.replace("−", "-"))

    def _see(self, cell: str) -> None:
        if match := _AMBIGUOUS.fullmatch(cell):
            self.ambiguous.setdefault(match[1], []).append(cell)
        elif match := _DECIMAL.fullmatch(cell):
            self.decimal_marks.add(match[1])
            self.has_hundreds |= 100 <= abs(float(cell.replace(",", "."))) < 1000
        elif _WHOLE.fullmatch(cell):
            self.greatest_whole = max(self.greatest_whole, abs(float(cell)))
            self.has_hundreds |= 100 <= abs(float(cell)) < 1000
        elif match := _grouped(cell):
            self.thousands_marks.add(match["mark"] or ",")
            self.decimal_marks.update(match["decimal"] or "")

    def parts_thousands(self, mark: str) -> bool | None:
        """Whether the cells that can be read in only one way use this mark so; or None if they do not tell."""
        if mark in self.decimal_marks:
            return None if mark in self.thousands_marks else False
        other_mark_is_decimal = _OTHER_MARK[mark] in self.decimal_marks and self.has_hundreds  # 950.5 beside 1,250
        if mark in self.thousands_marks or other_mark_is_decimal:
            return True
        return None


class TellingCells:
    """Those cells of a large matrix that show its notation: the first ones, and any later one that may have groups."""

    def __init__(self) -> None:
        self._kept: dict[str, None] = {}

    def see(self, cells: Sequence[str]) -> None:
        if len(self._kept) < _FIRST_CELLS:
            self._kept |= dict.fromkeys(cells)
        elif len(self._kept) < 2 * _FIRST_CELLS and _THREE_DIGITS.search("\n".join(cells)):
            self._kept |= dict.fromkeys(cell for cell in cells if _AMBIGUOUS.fullmatch(cell) or _grouped(cell))

    @property
    def cells(self) -> list[str]:
        return list(self._kept)


def has_ambiguous_numbers(cells: Iterable[str]) -> bool:
    """A quick look for one such as 1,250. It may err towards yes."""
    return bool(_AMBIGUOUS.search("\n".join(cells)))


def notation_of(cells: Iterable[str], beside: Iterable[str] = ()) -> Notation:
    """Decide whether a cell such as 1,250 is one and a quarter, or a thousand times that.

    The column's other cells decide if they can, and then those `beside` it in the table.
    """
    distinct = dict.fromkeys(cells)
    if not has_ambiguous_numbers(distinct):
        return Notation()
    evidence = MarkEvidence(distinct)
    if not evidence.ambiguous:
        return Notation()
    # For each mark in an ambiguous cell: True if it parts thousands, False if it is decimal, and None if unknown.
    verdicts = {mark: evidence.parts_thousands(mark) for mark in evidence.ambiguous}
    is_doubtful = False
    if None in verdicts.values() and not evidence.decimal_marks:
        of_the_table = MarkEvidence(beside)
        of_the_table.has_hundreds = True  # a file has one notation, whatever the sizes in its other columns
        verdicts = {mark: of_the_table.parts_thousands(mark) for mark in evidence.ambiguous}
        # A cell such as `1,2` or `6.0` in another column may be a list or a version, and no decimal number.
        is_doubtful = not evidence.has_hundreds and of_the_table.thousands_marks.isdisjoint(verdicts)
    for mark, verdict in verdicts.items():
        if verdict is None and (len(verdicts) > 1 or evidence.decimal_marks):
            raise _undecided(evidence.ambiguous[mark][0])
        if verdict is None:
            return _by_whole_numbers(mark, evidence)
    for mark, verdict in verdicts.items():
        if verdict and is_doubtful:
            return Notation(
                mark,
                warning=f"{_as_thousands(evidence.ambiguous[mark][0])}, as other columns have the other mark for "
                "decimals. If it is a decimal mark, remove those columns.",
            )
        if verdict:
            return Notation(mark, note=_as_thousands(evidence.ambiguous[mark][0]))
    return Notation()


def _by_whole_numbers(mark: str, evidence: MarkEvidence) -> Notation:
    """Decide where every marked number has three digits after its mark. Whole numbers such as 950 hint at thousands.

    A point is far more often a decimal mark, so it also takes a cell that ends in 0. A program that writes 950 without
    decimals would have written 1.2, and not 1.200.
    """
    marked = evidence.ambiguous[mark]
    hints_at_thousands = evidence.has_hundreds and evidence.greatest_whole < 1000
    if mark == ",":
        if hints_at_thousands:
            return Notation(mark, note=_as_thousands(marked[0]))
        raise _undecided(marked[0])
    if hints_at_thousands and any(cell.endswith("0") for cell in marked):
        return Notation(mark, warning=f"{_as_thousands(marked[0])}. If it is a decimal point, give all numbers one.")
    if evidence.greatest_whole:
        return Notation(
            warning=f"{quoted(marked[0])} is read with a decimal point, but other values are whole. "
            "Remove any thousands separators."
        )
    return Notation(note=f"{quoted(marked[0])} is read with a decimal point, and not a thousands separator")


def _as_thousands(cell: str) -> str:
    return f"{quoted(cell)} is read as {re.sub('[.,]', '', cell)}, with a thousands separator"


def _undecided(cell: str) -> ValueError:
    return ValueError(
        f"{quoted(cell)} may have a thousands separator or a decimal mark; "
        "save the numbers without separators, and with a point for decimals"
    )
