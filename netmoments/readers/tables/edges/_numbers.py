"""A strict, fast parser for tables of plain numbers.

pandas would take 007 for 7, and by itself uses most of the time that reading may take.
"""

import numpy as np

from netmoments._jit import kernel, popcount
from netmoments._types import Array

SOURCE, TARGET, WEIGHT, IGNORED = range(4)
IRREGULAR, TOO_LARGE = -1, -2


@kernel
def parse(
    text: Array, delimiter: int, roles: Array, sources: Array, targets: Array, weights: Array
) -> tuple[int, bool]:
    """Read lines with a field for each of `roles`. `text` must end in a line feed.

    Returns the number of rows, or IRREGULAR, or TOO_LARGE for a label that needs wider arrays; and
    whether every weight is surely the nearest float. A delimiter of 32 stands for any run of blanks.
    """
    at, one, rows, exact = np.uint64(0), np.uint64(1), 0, True
    while at < text.size:
        if text[at] == 10 or (text[at] == 13 and text[at + one] == 10):
            at += one
            continue
        for column in range(roles.size):
            role, first, whole = roles[column], at, np.int64(0)
            if at + np.uint64(8) < text.size:
                word = np.uint64(0)
                for k in range(8):  # compiles to one load
                    word |= np.uint64(text[at + np.uint64(k)]) << np.uint64(8 * k)
                whole, length = _leading_digits(word)
                at += length
            while np.uint8(text[at] - 48) < 10:
                whole = whole * 10 + (text[at] - 48)
                at += one
            if role <= TARGET:
                if at == first or at - first > 18 + (text[first] < 57) or (text[first] == 48 and at - first > 1):
                    return IRREGULAR, exact
                if whole >> 32 and sources.itemsize == 4:
                    return TOO_LARGE, exact
                if role == SOURCE:
                    sources[rows] = whole
                else:
                    targets[rows] = whole
            else:
                at, value, sure = _decimal(text, first, 46)
                if np.isnan(value):
                    return IRREGULAR, exact
                if role == WEIGHT:
                    weights[rows], exact = value, exact and sure
            end = at
            while text[at] == 32 or (text[at] == 9 and delimiter == 32):
                at += one
            if column == roles.size - 1:
                at += np.uint64(text[at] == 13)
                if text[at] != 10:
                    return IRREGULAR, exact
            elif text[at] == delimiter:
                at += one
                while text[at] == 32:
                    at += one
            elif delimiter != 32 or at == end:
                return IRREGULAR, exact
        rows += 1
    return rows, exact


@kernel
def parse_fields(text: Array, bounds: Array, values: Array, exact: Array) -> None:
    """Write each field's value, or NaN if it is no plain number, and whether that is surely the nearest float."""
    for k in range(values.size):
        start, stop = np.uint64(bounds[k, 0]), np.uint64(bounds[k, 1])
        end, values[k], exact[k] = _decimal(text, start, 46)
        if end < stop:
            end, values[k], exact[k] = _decimal(text, start, 44)  # a decimal comma
        if end != stop:
            values[k] = np.nan


@kernel
def _leading_digits(word: np.uint64) -> tuple[np.int64, np.uint64]:
    """The value and the number of the digits that open eight bytes, without a branch to mispredict."""
    word ^= np.uint64(0x3030303030303030)
    others = (word + np.uint64(0x7676767676767676) | word) & np.uint64(0x8080808080808080)
    length = np.uint64(popcount(others - np.uint64(1) & ~others)) >> np.uint64(3)
    shift = np.uint64(32) - np.uint64(4) * length
    word = word << shift << shift
    word = word * np.uint64(10 * 256 + 1) >> np.uint64(8) & np.uint64(0x00FF00FF00FF00FF)
    word = word * np.uint64(100 * 65536 + 1) >> np.uint64(16) & np.uint64(0x0000FFFF0000FFFF)
    return np.int64(word * np.uint64((10000 << 32) + 1) >> np.uint64(32)), length


@kernel
def _decimal(text: Array, at: np.uint64, other_point: int) -> tuple[np.uint64, float, bool]:
    """Where a number such as -1.5e-3 ends, its value or NaN, and whether that is correctly rounded."""
    one, negative = np.uint64(1), text[at] == 45
    at += np.uint64(negative)
    mantissa, digits, places, pointed = 0.0, 0, 0, False
    while np.uint8(text[at] - 48) < 10 or (text[at] in (46, other_point) and not pointed):
        if text[at] < 48:
            pointed = True
        else:
            mantissa = mantissa * 10 + (text[at] - 48)
            digits += 1
            places += pointed
        at += one
    if text[at] | 32 == 101 and text[at + one] in (43, 45):
        sign, power = 44 - np.int64(text[at + one]), 0
        at += np.uint64(2)
        digits = digits if np.uint8(text[at] - 48) < 10 else 0
        while np.uint8(text[at] - 48) < 10 and power < 999:
            power = power * 10 + (text[at] - 48)
            at += one
        places -= int(sign * power)
    if not 0 < digits < 40 or abs(places) > 250:
        return at, np.nan, False
    value = mantissa / 10.0**places if places >= 0 else mantissa * 10.0**-places
    return at, -value if negative else value, digits <= 15 and abs(places) <= 22
