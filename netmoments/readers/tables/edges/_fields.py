"""Kernels that cut regular delimited text into fields, and number the distinct ones.

They decline whatever the row-by-row reader might see differently, such as comments and inner quotes.
"""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, eight_bytes, inlined, lowest_bit, prefetch
from netmoments._types import Array

IRREGULAR = -1
_TAB, _LINE_FEED, _RETURN, _SPACE, _QUOTE, _HASH, _PERCENT = b'\t\n\r "#%'
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_PLACE_BITS = 36  # of a slot's second word; the name's number is above them
SLOT_WORDS = 4
_BYTES_IN_A_SLOT = 16  # of its name
_AHEAD = 32  # how many fields before its turn a field's memory is fetched
_SLOTS_IN_A_LINE = 2  # of the processor's cache
_WORD_BYTES = np.uint64(8)
_LOW_BITS = np.uint64(0x0101010101010101)  # of each byte in a word
_HIGH_BITS = np.uint64(0x8080808080808080)
_signed: Any = np.int64


@borrowing_kernel
def split(text: Array, delimiter: int, places: Array, bounds: Array) -> int:
    """Write the start and stop of column c of each row to `bounds[row, places[c]]`, unless that place is negative.

    Returns the number of rows, or IRREGULAR. `text` ends in a line feed. A space as the delimiter
    stands for any run of blanks.
    """
    at = np.uint64(0)
    one = np.uint64(1)  # a plain 1 would make the position signed
    rows = 0
    spaced = delimiter == _SPACE
    while at < text.size:
        while text[at] == _SPACE or (spaced and text[at] == _TAB):
            at += one
        if text[at] == _LINE_FEED or (text[at] == _RETURN and text[at + one] == _LINE_FEED):
            at += one
            continue
        for column in range(places.size):
            if text[at] in (_HASH, _PERCENT) and (spaced or column == 0):  # perhaps a comment
                return IRREGULAR
            quoted = text[at] == _QUOTE
            start = at = at + np.uint64(quoted)
            at = _end_of_field(text, at, _QUOTE if quoted else delimiter)
            if (quoted and text[at] != _QUOTE) or (spaced and at == start):
                return IRREGULAR
            if places[column] >= 0:
                bounds[rows, places[column], 0], bounds[rows, places[column], 1] = start, at
            end = at = at + np.uint64(quoted)
            # Pass the blanks after the field, and then the end of the line or the delimiter.
            while text[at] == _SPACE or (spaced and text[at] == _TAB):
                at += one
            if column == places.size - 1:
                at += np.uint64(text[at] == _RETURN)
                if text[at] != _LINE_FEED:
                    return IRREGULAR
            elif not spaced and text[at] == delimiter:
                at += one
                while text[at] == _SPACE:
                    at += one
            elif not spaced or at == end:
                return IRREGULAR
        rows += 1
    return rows


@borrowing_kernel
def _end_of_field(text: Array, at: np.uint64, closer: int) -> np.uint64:
    """The place of the next `closer`, quote or control character. It tests eight bytes at once where it can."""
    while at + _WORD_BYTES <= np.uint64(text.size):
        word = eight_bytes(text, at)
        ends = _bytes_below(word, _SPACE)
        ends |= _bytes_below(word ^ _LOW_BITS * np.uint64(closer), 1)  # equal bytes cancel to 0
        ends |= _bytes_below(word ^ _LOW_BITS * np.uint64(_QUOTE), 1)
        if ends:
            return at + np.uint64(lowest_bit(ends) >> 3)
        at += _WORD_BYTES
    while text[at] >= _SPACE and text[at] != closer and text[at] != _QUOTE:
        at += np.uint64(1)
    return at


@inlined
def _bytes_below(word: np.uint64, bound: int) -> np.uint64:
    """Set the high bit of each byte that is less than `bound`, which is at most 128.

    The subtraction borrows from the next byte, so only the lowest bit that is set can be trusted.
    """
    return word - _LOW_BITS * np.uint64(bound) & ~word & _HIGH_BITS


@borrowing_kernel
def _word(text: Array, start: int, length: int, offset: int) -> np.uint64:
    """Eight bytes of a field from `offset` on, or its last eight, or all of a shorter field."""
    at = np.uint64(start + max(min(offset, length - 8), 0))
    if length >= 8:
        return eight_bytes(text, at)
    word = np.uint64(0)
    for byte in range(length):
        word = word << np.uint64(8) | np.uint64(text[at + np.uint64(byte)])
    return word


@borrowing_kernel
def hash_fields(text: Array, bounds: Array, hashes: Array) -> None:
    """A hash of each field that is never 0. Fields of different lengths never get the same."""
    for field in range(hashes.size):
        start = _signed(bounds[field, 0])
        length = _signed(bounds[field, 1] - bounds[field, 0])
        mixed = np.uint64(0)
        offset = 0
        while offset < length:
            mixed = (mixed ^ _word(text, start, length, offset)) * _MIXER
            mixed = (mixed ^ mixed >> np.uint64(32)) * _MIXER
            offset += 8
        hashes[field] = (length + 1) << 32 | _signed(mixed >> np.uint64(32))


@borrowing_kernel
def number_fields(
    text: Array, bounds: Array, hashes: Array, slots: Array, names: Array, count: int, used: int, numbers: Array
) -> tuple[int, int]:
    """Give each field the number of its name, in order of first appearance. Returns the new `count` and `used`.

    `names` holds `count` names in `used` bytes, each closed by a line feed. `slots` is a hash table
    whose length is a power of two. Both have room enough. A slot holds a hash, the name's number and its place in
    `names`, and its first two words, so that a short name is recognised without a second jump in memory.
    """
    mask = len(slots) - 1
    last = hashes.size - 1
    place_mask = (1 << _PLACE_BITS) - 1
    for field in range(hashes.size):
        coming = hashes[min(field + 2 * _AHEAD, last)]
        prefetch(slots, SLOT_WORDS * (coming & mask))
        prefetch(slots, SLOT_WORDS * (coming + _SLOTS_IN_A_LINE & mask))  # where probing goes on after a collision
        start = _signed(bounds[field, 0])
        length = _signed(bounds[field, 1] - bounds[field, 0])
        slot = hashes[field] & mask
        if length > _BYTES_IN_A_SLOT:
            prefetch(names, slots[hashes[min(field + _AHEAD, last)] & mask, 1] & place_mask)
        first = _signed(_word(text, start, length, 0))
        second = _signed(_word(text, start, length, 8))
        while slots[slot, 0]:  # linear probing, until the name or an empty slot turns up
            if slots[slot, 0] == hashes[field] and slots[slot, 2] == first and slots[slot, 3] == second:
                place = slots[slot, 1] & place_mask
                same = _BYTES_IN_A_SLOT  # so many bytes are known to agree
                while same < length and _word(names, place, length, same) == _word(text, start, length, same):
                    same += 8
                if same >= length:
                    break
            slot = slot + 1 & mask
        if not slots[slot, 0]:  # a new name
            slots[slot, 0] = hashes[field]
            slots[slot, 1] = count << _PLACE_BITS | used
            slots[slot, 2] = first
            slots[slot, 3] = second
            for byte in range(length):
                names[used + byte] = text[start + byte]
            names[used + length] = _LINE_FEED
            count += 1
            used = used + length + 1
        numbers[field] = slots[slot, 1] >> _PLACE_BITS
    return count, used


@borrowing_kernel
def move_slots(slots: Array, larger: Array) -> None:
    """Enter every filled slot of a hash table in a larger, empty one."""
    mask = len(larger) - 1
    for old in range(len(slots)):
        if slots[old, 0]:
            slot = slots[old, 0] & mask
            while larger[slot, 0]:
                slot = slot + 1 & mask
            for word in range(SLOT_WORDS):
                larger[slot, word] = slots[old, word]
