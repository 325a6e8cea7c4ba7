"""A column of levels, such as the types of nodes or the groups of subjects, and its marks for a missing one."""

import re
import string
from collections.abc import Collection, Sequence

from netmoments._text import quoted
from netmoments.readers.cells.ids import first_twins, spelling

SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV\b|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|WERT|BEZUG)!)")
# `None` and `null` are not among these, as they name a treatment and a genotype.
_MARKS = {"", "NA", "N/A", "n/a", "N/a", "n.a.", "<NA>", "NaN", "nan", "NULL", "\\N", "?", ".", "-", "--", "–", "—"}
_MARKS |= {"<undefined>", "<missing>"}  # MATLAB's
_MARKS |= {"N.A.", *(f".{letter}" for letter in string.ascii_lowercase)}  # the latter are Stata's
_CONTINENTS = {"AF", "AN", "AS", "EU", "NA", "OC", "SA"}
_FEWEST_CODES = 4  # beside NA, for it to be one of them; a study seldom has so many groups


def levels_in(cells: Sequence[str]) -> list[str | None]:
    """Each cell of a file's column in its one spelling, or None if it is missing."""
    distinct = set(cells)
    missing = _marks_among(distinct)
    level_of = {cell: None if cell in missing else spelling(cell) for cell in distinct}
    return [level_of[cell] for cell in cells]


def _marks_among(distinct: set[str]) -> set[str]:
    """The cells that mean "missing". A dash beside `+` does not, and nor does NA among codes such as EU and AS."""
    marks = {cell for cell in distinct if cell in _MARKS or SPREADSHEET_ERROR.fullmatch(cell)}
    others = distinct - marks
    if "+" in others:
        marks.discard("-")
    are_codes = all(re.fullmatch("[A-Z]{2}", cell) for cell in others)
    if others and are_codes and (others <= _CONTINENTS or len(others) >= _FEWEST_CODES):
        marks.discard("NA")  # North America, or Namibia
    return marks


def warnings_about_levels(levels: Collection[str], noun: str) -> list[str]:
    """Warnings of distinct levels that may be two spellings of one, or a mark for a missing one.

    `noun` is what the message calls a level, such as "type" or "group".
    """
    warnings = []
    if twins := first_twins(list(levels)):
        warnings.append(
            f"{quoted(twins[0])} and {quoted(twins[1])} are different {noun}s. If they are one, spell it so."
        )
    marks = [level for level in levels if level in _MARKS and not (level == "-" and "+" in levels)]
    if sum(level.lstrip("-").isdecimal() for level in levels) == 1:  # among words
        marks += [level for level in levels if re.fullmatch("-9+", level)]
    are_continents = len(levels) > 1 and set(levels) <= _CONTINENTS
    if marks and not are_continents:
        warnings.append(f"{quoted(marks[0])} is a {noun} of its own. If it marks an unknown one, fill that in.")
    return warnings
