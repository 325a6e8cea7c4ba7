"""The search for a field's end, eight bytes at a time, against a regular expression."""

import re

import numpy as np
import pytest

from netmoments.readers.tables.edges import _fields


@pytest.mark.parametrize("closer", b',;|\t "')
def test_a_field_ends_at_the_first_closer_quote_or_control_character(closer):
    rng = np.random.default_rng(closer)
    ends = re.compile(b'[\x00-\x1f"' + re.escape(bytes([closer])) + b"]")
    near_misses = [0x1F, 0x20, 0x21, 0x22, 0x23, 0x80, 0x9F, 0xA2, closer, closer ^ 1, closer | 0x80]
    for _ in range(300):
        size = rng.integers(40)
        drawn = np.where(rng.random(size) < 0.2, rng.choice(near_misses, size), rng.integers(256, size=size))
        text = bytes(drawn.astype(np.uint8)) + b"\n"
        start = int(rng.integers(len(text)))
        found = _fields._end_of_field(np.frombuffer(text, np.uint8), np.uint64(start), closer)
        assert found == ends.search(text, start).start(), text
