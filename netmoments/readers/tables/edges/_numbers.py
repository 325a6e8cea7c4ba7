"""A strict, fast parser for tables of plain numbers.

pandas would take 007 for 7, and by itself uses most of the time that reading may take.
"""

import numpy as np

from netmoments._jit import eight_bytes, kernel, lowest_bit
from netmoments._types import Array

SOURCE, TARGET, WEIGHT, IGNORED = range(4)
IRREGULAR = -1
TOO_LARGE = -2
_TAB, _LINE_FEED, _RETURN, _SPACE = b"\t\n\r "
_PLUS, _COMMA, _MINUS, _POINT, _ZERO, _NINE, _SMALL_E = b"+,-.09e"
_LOWER_CASE_BIT = 32


@kernel
def parse(
    text: Array, delimiter: int, roles: Array, sources: Array, targets: Array, weights: Array | None
) -> tuple[int, bool]:
    """Read lines with a field for each of `roles`. `text` must end in a line feed.

    Returns the number of rows, or IRREGULAR, or TOO_LARGE for a label that needs wider arrays; and
    whether every weight is surely the nearest float. A space for a delimiter stands for any run of blanks.

    `weights` is None if the ends are the only fields, which halves the code that is compiled.
    """
    at = np.uint64(0)
    one = np.uint64(1)  # a plain 1 would make the position signed
    rows = 0
    exact = True
    while at < text.size:
        if text[at] == _LINE_FEED or (text[at] == _RETURN and text[at + one] == _LINE_FEED):
            at += one
            continue
        for column in range(roles.size):
            role = roles[column]
            first = at
            whole = np.int64(0)
            if at + np.uint64(8) < text.size:
                whole, length = _leading_digits(eight_bytes(text, at))
                at += length
            while np.uint8(text[at] - _ZERO) < 10:
                whole = whole * 10 + (text[at] - _ZERO)
                at += one
            if role <= TARGET:
                # A label must have digits, fit in 63 bits, and have no leading zero.
                if at == first or at - first > 18 + (text[first] < _NINE) or (text[first] == _ZERO and at - first > 1):
                    return IRREGULAR, exact
                if whole >> 32 and sources.itemsize == 4:
                    return TOO_LARGE, exact
                if role == SOURCE:
                    sources[rows] = whole
                else:
                    targets[rows] = whole
            elif weights is not None:
                at, value, sure = _decimal(text, first, _POINT)
                if np.isnan(value):
                    return IRREGULAR, exact
                if role == WEIGHT:
                    weights[rows] = value
                    exact = exact and sure
            # Pass the blanks after the field, and then the end of the line or the delimiter.
            end = at
            while text[at] == _SPACE or (text[at] == _TAB and delimiter == _SPACE):
                at += one
            if column == roles.size - 1:
                at += np.uint64(text[at] == _RETURN)
                if text[at] != _LINE_FEED:
                    return IRREGULAR, exact
            elif text[at] == delimiter:
                at += one
                while text[at] == _SPACE:
                    at += one
            elif delimiter != _SPACE or at == end:
                return IRREGULAR, exact
        rows += 1
    return rows, exact


@kernel
def parse_fields(text: Array, bounds: Array, values: Array, exact: Array) -> None:
    """Write each field's value, or NaN if it is no plain number, and whether that is surely the nearest float."""
    for field in range(values.size):
        start = np.uint64(bounds[field, 0])
        stop = np.uint64(bounds[field, 1])
        end, values[field], exact[field] = _decimal(text, start, _POINT)
        if end < stop:
            end, values[field], exact[field] = _decimal(text, start, _COMMA)  # a decimal comma
        if end != stop:
            values[field] = np.nan


@kernel
def _leading_digits(word: np.uint64) -> tuple[np.int64, np.uint64]:
    """The value and the number of the digits that open eight bytes, without a branch to mispredict."""
    word ^= np.uint64(0x3030303030303030)  # each digit's byte now holds its value
    # Adding 0x76 carries into the top bit of any byte above 9. The lowest such bit ends the digits.
    others = (word + np.uint64(0x7676767676767676) | word) & np.uint64(0x8080808080808080)
    length = np.uint64(lowest_bit(others)) >> np.uint64(3)
    # Push out the bytes after the digits. That takes two shifts, since one of all 64 bits is undefined.
    shift = np.uint64(32) - np.uint64(4) * length
    word = word << shift << shift
    # Join neighbouring digits into numbers of two digits, then of four, and then of eight.
    word = word * np.uint64(10 * 256 + 1) >> np.uint64(8) & np.uint64(0x00FF00FF00FF00FF)
    word = word * np.uint64(100 * 65536 + 1) >> np.uint64(16) & np.uint64(0x0000FFFF0000FFFF)
    return np.int64(word * np.uint64((10000 << 32) + 1) >> np.uint64(32)), length


@kernel
def _decimal(text: Array, at: np.uint64, other_point: int) -> tuple[np.uint64, float, bool]:
    """Where a number such as -1.5e-3 ends, its value or NaN, and whether that is correctly rounded."""
    one = np.uint64(1)
    negative = text[at] == _MINUS
    at += np.uint64(negative)
    mantissa = 0.0  # all digits as one whole number, so that the value is mantissa / 10**places
    digits = 0
    places = 0
    pointed = False
    while np.uint8(text[at] - _ZERO) < 10 or (text[at] in (_POINT, other_point) and not pointed):
        if text[at] < _ZERO:
            pointed = True
        else:
            mantissa = mantissa * 10 + (text[at] - _ZERO)
            digits += 1
            places += pointed
        at += one
    if text[at] | _LOWER_CASE_BIT == _SMALL_E and text[at + one] in (_PLUS, _MINUS):
        sign = _COMMA - np.int64(text[at + one])  # in ASCII the comma lies between plus and minus
        power = 0
        at += np.uint64(2)
        digits = digits if np.uint8(text[at] - _ZERO) < 10 else 0
        while np.uint8(text[at] - _ZERO) < 10 and power < 999:
            power = power * 10 + (text[at] - _ZERO)
            at += one
        places -= int(sign * power)
    if not 0 < digits < 40 or abs(places) > 250:
        return at, np.nan, False
    value = mantissa / 10.0**places if places >= 0 else mantissa * 10.0**-places
    # Up to 15 digits and up to 10**22 are exact as floats, so the value is then rounded only once.
    return at, -value if negative else value, digits <= 15 and abs(places) <= 22
